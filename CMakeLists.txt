cmake_minimum_required(VERSION 3.25)
file(STRINGS solvers/problem/version.hpp version_line REGEX "program_version =")
string(REGEX MATCH "[0-9]+[.][0-9]+[.][0-9]+" version "${version_line}")
# FindHDF5 needs C.
project(modejump VERSION ${version} LANGUAGES C CXX
        DESCRIPTION "Heat and fourth-order parabolic equations at any time level in one jump")

option(MODEJUMP_MPI "Build the program for mpirun" OFF)
option(MODEJUMP_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(MODEJUMP_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, Debug or Sanitizers" FORCE)
endif()
# Python itself would have to be built for the sanitizers, and the module runs on one rank.
set(with_tests OFF)
if(MODEJUMP_TESTS AND NOT MODEJUMP_MPI AND NOT CMAKE_BUILD_TYPE STREQUAL "Sanitizers")
  set(with_tests ON)
endif()
option(MODEJUMP_PYTHON_MODULE "Build the Python module" ${with_tests})

set(CMAKE_CXX_FLAGS_SANITIZERS
    "-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS")
# Relocating the sanitizers' tables would take much of every short run.
set(CMAKE_EXE_LINKER_FLAGS_SANITIZERS -no-pie)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
include(GNUInstallDirs)

# Compiling each target as one unit reads the library headers once, which halves the build.
if(NOT DEFINED CMAKE_UNITY_BUILD AND NOT CMAKE_BUILD_TYPE STREQUAL "Debug")
  set(CMAKE_UNITY_BUILD ON)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
endif()

find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(fmt REQUIRED)

# What every target of this project is compiled with.
add_library(modejump_common INTERFACE)
target_include_directories(modejump_common INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_options(modejump_common INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wfloat-conversion -Wno-missing-field-initializers
  $<$<BOOL:${MODEJUMP_WERROR}>:-Werror>)
target_link_libraries(modejump_common INTERFACE OpenMP::OpenMP_CXX fmt::fmt)

# modejump_layer(NAME SOURCES ... [USES layers ...] [LIBRARIES third-party ...]) makes the static
# library modejump_NAME. It links only against the layers that it names.
function(modejump_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "SOURCES;USES;LIBRARIES")
  add_library(modejump_${name} STATIC ${layer_SOURCES})
  list(TRANSFORM layer_USES PREPEND modejump_)
  target_link_libraries(modejump_${name}
    PUBLIC modejump_common ${layer_USES} PRIVATE ${layer_LIBRARIES})
endfunction()

add_subdirectory(solvers)
add_subdirectory(io)
add_subdirectory(engine)

if(MODEJUMP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
