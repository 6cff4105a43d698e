modejump_layer(test_support SOURCES dense_oracle.cpp dense_network.cpp objects.cpp problems.cpp
               USES routes)
modejump_layer(test_lattices SOURCES lattices.cpp USES linear)
