modejump_layer(problem SOURCES
  array.cpp box.cpp field.cpp grid.cpp grid_validation.cpp problem.cpp schedule.cpp snapshot.cpp
  validation.cpp nonlinear_validation.cpp
  body/body.cpp body/layout.cpp body/loads.cpp body/properties.cpp body/resolution.cpp
  body/region_statistics.cpp body/shape.cpp body/slant.cpp)

if(MODEJUMP_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI REQUIRED COMPONENTS CXX)
  modejump_layer(ranks SOURCES ranks_mpi.cpp LIBRARIES MPI::MPI_CXX)
else()
  modejump_layer(ranks SOURCES ranks_single.cpp)
endif()
target_link_libraries(modejump_problem PUBLIC modejump_ranks)
