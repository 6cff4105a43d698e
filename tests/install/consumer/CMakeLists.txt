cmake_minimum_required(VERSION 3.25)
project(consumer CXX)

if(MODEJUMP_URL)
  include(FetchContent)
  FetchContent_Declare(modejump GIT_REPOSITORY ${MODEJUMP_URL} GIT_TAG HEAD)
  FetchContent_MakeAvailable(modejump)
else()
  find_package(modejump 1 REQUIRED)
endif()

add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE modejump::modejump)
