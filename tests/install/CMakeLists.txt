modejump_test(api SOURCES api_test.cpp LIBRARIES modejump::modejump)

# Built here too, so that it is compiled and linted with the project's own warnings.
add_executable(consumer consumer/main.cpp)
target_link_libraries(consumer PRIVATE modejump::modejump modejump_common)

if(CMAKE_BUILD_TYPE STREQUAL "Release")
  modejump_pytest(install test_install.py)
endif()
