modejump_layer(routes USES modal krylov nonlinear stepped SOURCES advice.cpp linear_choice.cpp route.cpp)
