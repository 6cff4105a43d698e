modejump_layer(stepped USES discrete SOURCES stepped.cpp time_loop.cpp)
