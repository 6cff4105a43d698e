modejump_layer(discrete USES problem linear multigrid SOURCES
  differences.cpp integrals.cpp nonlinear_term.cpp point_evaluator.cpp wall_loads.cpp
  assembly.cpp conduction.cpp flow.cpp flux_stencil.cpp heat_flux.cpp
  interpolation.cpp laplacian.cpp load_map.cpp model.cpp
  multigrid_system.cpp network.cpp network_building.cpp pieces.cpp probe_stencil.cpp
  refinement.cpp shifted_system.cpp)
