modejump_layer(routes USES modal krylov stepped SOURCES advice.cpp route.cpp)
