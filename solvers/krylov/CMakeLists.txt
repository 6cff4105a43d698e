modejump_layer(krylov USES discrete time SOURCES
  inverse.cpp jacobi.cpp krylov_space.cpp loose_solves.cpp matrix_function.cpp poles.cpp
  projection.cpp resolvent.cpp slow_mode.cpp solver.cpp state_terms.cpp system.cpp)
