modejump_layer(krylov USES discrete time SOURCES
  inverse.cpp jacobi.cpp krylov_space.cpp matrix_function.cpp poles.cpp projection.cpp resolvent.cpp
  solver.cpp state_terms.cpp system.cpp)
