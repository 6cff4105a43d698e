modejump_test(api SOURCES api_test.cpp LIBRARIES modejump::modejump)

find_library(MODEJUMP_FFTW_OMP fftw3_omp REQUIRED)
modejump_test(host SOURCES host_test.cpp USES hdf5_library
              LIBRARIES modejump::modejump ${MODEJUMP_OPENBLAS} ${MODEJUMP_FFTW_OMP} ${MODEJUMP_FFTW})
add_executable(hdf5_host hdf5_host.cpp)
target_link_libraries(hdf5_host PRIVATE modejump::modejump modejump_common modejump_hdf5_library)
modejump_pytest(hosts test_hosts.py)

# Built here too, so that it is compiled and linted with the project's own warnings.
add_executable(consumer consumer/main.cpp)
target_link_libraries(consumer PRIVATE modejump::modejump modejump_common)

if(CMAKE_BUILD_TYPE STREQUAL "Release")
  modejump_pytest(install test_install.py)
  if(MODEJUMP_PYTHON_MODULE)
    modejump_pytest(pip test_pip.py)
  endif()
endif()
