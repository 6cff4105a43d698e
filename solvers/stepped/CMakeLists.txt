modejump_layer(stepped USES discrete SOURCES explicit_terms.cpp time_loop.cpp)
