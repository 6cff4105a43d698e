modejump_layer(problem SOURCES
  array.cpp box.cpp field.cpp grid.cpp laplacian.cpp probe_stencil.cpp problem.cpp schedule.cpp
  snapshot.cpp)

if(MODEJUMP_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  modejump_layer(ranks SOURCES ranks_mpi.cpp LIBRARIES MPI::MPI_CXX)
else()
  modejump_layer(ranks SOURCES ranks_single.cpp)
endif()
target_link_libraries(modejump_problem PUBLIC modejump_ranks)
