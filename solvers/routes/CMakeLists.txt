modejump_layer(routes USES modal krylov stepped SOURCES advice.cpp linear_choice.cpp route.cpp)
