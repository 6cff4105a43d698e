# Built by `./dev bench` only. bench.py loads this library, so that all contenders share a process.
find_library(MODEJUMP_FFTW_OMP fftw3_omp REQUIRED)
add_library(bench_contenders MODULE EXCLUDE_FROM_ALL contenders.cpp rivals.cpp stages.cpp)
target_link_libraries(bench_contenders PRIVATE modejump_engine ${MODEJUMP_FFTW_OMP} ${MODEJUMP_FFTW} m)
# The rivals get this machine's widest instructions and a vectorised exp.
set_source_files_properties(rivals.cpp PROPERTIES COMPILE_OPTIONS "-march=native;-ffast-math")

add_executable(bench_krylov EXCLUDE_FROM_ALL krylov_bench.cpp)
target_link_libraries(bench_krylov PRIVATE modejump_krylov modejump_test_support)

add_executable(bench_cholesky EXCLUDE_FROM_ALL cholesky_bench.cpp)
target_link_libraries(bench_cholesky PRIVATE modejump_linear ${MODEJUMP_CHOLMOD})
target_include_directories(bench_cholesky SYSTEM PRIVATE ${MODEJUMP_SUITESPARSE_INCLUDE})

add_custom_target(benchmarks DEPENDS bench_cholesky bench_contenders bench_krylov)

add_executable(bench_multigrid EXCLUDE_FROM_ALL multigrid_bench.cpp)
target_link_libraries(bench_multigrid PRIVATE modejump_multigrid modejump_test_lattices)
add_dependencies(benchmarks bench_multigrid)

# The rival of multigrid. Only `./dev bench` and `./dev lint` install it.
find_library(MODEJUMP_HYPRE HYPRE)
if(MODEJUMP_HYPRE)
  find_package(MPI REQUIRED COMPONENTS C)
  find_path(MODEJUMP_HYPRE_INCLUDE HYPRE.h PATH_SUFFIXES hypre REQUIRED)
  add_executable(bench_hypre EXCLUDE_FROM_ALL hypre_bench.cpp)
  target_compile_definitions(bench_hypre PRIVATE OMPI_SKIP_MPICXX)
  target_include_directories(bench_hypre SYSTEM PRIVATE ${MODEJUMP_HYPRE_INCLUDE})
  target_link_libraries(bench_hypre PRIVATE modejump_test_lattices MPI::MPI_C ${MODEJUMP_HYPRE})
  add_dependencies(benchmarks bench_hypre)
endif()

if(MODEJUMP_MPI)
  find_package(MPI REQUIRED COMPONENTS C)
  find_library(MODEJUMP_FFTW_MPI fftw3_mpi REQUIRED)
  add_executable(bench_mpi EXCLUDE_FROM_ALL mpi_bench.cpp)
  target_compile_definitions(bench_mpi PRIVATE OMPI_SKIP_MPICXX)
  target_link_libraries(bench_mpi PRIVATE modejump_engine MPI::MPI_C ${MODEJUMP_FFTW_MPI} ${MODEJUMP_FFTW})
endif()
