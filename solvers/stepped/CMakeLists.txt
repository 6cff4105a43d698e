modejump_layer(stepped USES discrete SOURCES time_loop.cpp)
