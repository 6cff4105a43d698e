modejump_layer(nonlinear USES modal SOURCES
  adaptive.cpp backward_differences.cpp chatter_watch.cpp conjugate_gradients.cpp diagnosis.cpp exponential.cpp
  gmres.cpp jacobian.cpp levels.cpp load_sum.cpp mode_loop.cpp newton.cpp nonlinear_solver.cpp
  system.cpp)

# Nothing here reads the exception flags, which would keep loops with a choice in them off vectors.
target_compile_options(modejump_nonlinear PRIVATE -fno-trapping-math)
