modejump_layer(multigrid USES linear SOURCES
  aggregation.cpp coarsening.cpp cycle.cpp deflation.cpp flexible_cg.cpp graph.cpp graph_smoother.cpp
  lattice_smoother.cpp multigrid.cpp slabs.cpp)
