modejump_layer(time USES problem SOURCES decay.cpp response.cpp table_walk.cpp)
