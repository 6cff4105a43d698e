find_library(MODEJUMP_FFTW fftw3 REQUIRED)

# Debian's default OpenBLAS runs its own threads, which spin against OpenMP's: prefer the OpenMP one.
find_library(MODEJUMP_OPENBLAS openblas REQUIRED
             HINTS /usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/openblas-openmp)

add_subdirectory(problem)
add_subdirectory(time)
add_subdirectory(linear)
add_subdirectory(discrete)
add_subdirectory(modal)
add_subdirectory(stepped)
add_subdirectory(krylov)
add_subdirectory(nonlinear)
add_subdirectory(routes)
