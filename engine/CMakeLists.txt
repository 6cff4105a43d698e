find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)

modejump_layer(engine USES input output routes LIBRARIES Threads::Threads SOURCES
  commands/check.cpp commands/converge.cpp commands/execute.cpp commands/invert.cpp
  commands/simulate.cpp
  run/baseline.cpp run/extrapolation.cpp run/findings.cpp run/load_findings.cpp run/method.cpp
  run/outlet.cpp run/plan.cpp
  run/prepared_case.cpp run/probe_recorder.cpp run/rounding_bound.cpp run/sensitivity.cpp
  run/snapshot_writer.cpp
  system/interruption.cpp system/load_guard.cpp system/resources.cpp)

modejump_layer(report USES engine LIBRARIES nlohmann_json::nlohmann_json
               SOURCES report/json.cpp report/text.cpp)

add_executable(modejump_program
  command_line.cpp main.cpp main_spin_count.cpp report/console.cpp)
target_link_libraries(modejump_program PRIVATE modejump_report CLI11::CLI11)
set_target_properties(modejump_program PROPERTIES
  OUTPUT_NAME modejump RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# These two are mostly their libraries' templates, and run once.
set_source_files_properties(command_line.cpp report/json.cpp PROPERTIES COMPILE_OPTIONS -O0)

# The public library is shared, so that its users need none of its dependencies' headers or targets.
add_library(modejump SHARED api/jump.cpp api/run_case.cpp api/simulation.cpp)
add_library(modejump::modejump ALIAS modejump)
target_link_libraries(modejump PRIVATE modejump_engine)
# First, for system/load_guard.hpp; never unloaded, since FFTW keeps a pointer to our lock.
target_link_options(modejump PRIVATE LINKER:--exclude-libs,ALL LINKER:-z,initfirst LINKER:-z,nodelete)
target_compile_features(modejump INTERFACE cxx_std_20)
target_include_directories(modejump INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/api> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(modejump PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

if(MODEJUMP_PYTHON_MODULE)
  add_subdirectory(python)
endif()

include(install/install.cmake)
