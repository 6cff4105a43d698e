modejump_layer(discrete USES problem linear SOURCES assembly.cpp model.cpp shifted_system.cpp)
