modejump_layer(time USES problem SOURCES decay.cpp response.cpp table_walk.cpp
  delivery.cpp crossing/crossing.cpp crossing/driven_modes.cpp crossing/mode_sum.cpp crossing/periodic.cpp)
