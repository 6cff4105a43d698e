modejump_layer(krylov
  SOURCES capacitance.cpp clamped_model.cpp jump.cpp krylov.cpp operator.cpp ritz_space.cpp scale_gap.cpp
          worst_case.cpp
  USES problem modal stepped)
