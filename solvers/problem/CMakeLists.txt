modejump_layer(problem SOURCES
  array.cpp box.cpp field.cpp grid.cpp probe_stencil.cpp problem.cpp ranks_single.cpp schedule.cpp
  snapshot.cpp)
