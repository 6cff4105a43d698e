find_package(doctest REQUIRED)

add_library(modejump_test_main STATIC support/main.cpp)
target_link_libraries(modejump_test_main PUBLIC modejump_common doctest::doctest)
target_compile_definitions(modejump_test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)

# Idle OpenMP threads must sleep: tests run side by side, and some with more threads than cores.
set(test_environment OMP_WAIT_POLICY=passive)

# modejump_test(NAME SOURCES ... USES layers ... [LIBRARIES ...]) makes the doctest program test_NAME.
function(modejump_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test "" "" "SOURCES;USES;LIBRARIES")
  add_executable(test_${name} ${test_SOURCES})
  list(TRANSFORM test_USES PREPEND modejump_)
  target_link_libraries(test_${name} PRIVATE modejump_test_main ${test_USES} ${test_LIBRARIES})
  # Tests spend their time in the code under test; optimising them only slows the build.
  target_compile_options(test_${name} PRIVATE -O1)
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${test_environment}")
endfunction()

# The first python3 on PATH may not see the system's packages.
function(modejump_has_test_modules result candidate)
  execute_process(COMMAND ${candidate} -c "import h5py, matplotlib, pytest, xarray"
                  RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  if(failed)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_program(MODEJUMP_PYTHON python3 HINTS /usr/bin VALIDATOR modejump_has_test_modules)

# modejump_pytest(NAME FILE...) runs Python tests, which find the program in $MODEJUMP.
function(modejump_pytest name)
  if(NOT MODEJUMP_PYTHON)
    message(WARNING "Test ${name} is left out: no python3 imports h5py, matplotlib, pytest and xarray")
    return()
  endif()
  add_test(NAME ${name} COMMAND ${MODEJUMP_PYTHON} -B -m pytest -q -p no:cacheprovider ${ARGN}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
    "${test_environment};MODEJUMP=${PROJECT_BINARY_DIR}/modejump;MODEJUMP_BUILD_TYPE=$<CONFIG>")
endfunction()

add_subdirectory(support)
add_subdirectory(bench)

# On one rank the MPI build is the default one, which the other tests cover.
if(MODEJUMP_MPI)
  add_subdirectory(mpi)
  return()
endif()

add_subdirectory(solvers/problem)
add_subdirectory(solvers/linear)
add_subdirectory(solvers/modal)
add_subdirectory(solvers/stepped)
add_subdirectory(solvers/krylov)
add_subdirectory(solvers/nonlinear)
add_subdirectory(solvers/agreement)
add_subdirectory(io/input)
add_subdirectory(io/output)
add_subdirectory(engine)
add_subdirectory(install)
add_subdirectory(io/plot)
add_subdirectory(cases)
add_subdirectory(compatibility)
if(MODEJUMP_PYTHON_MODULE)
  add_subdirectory(python)
endif()
