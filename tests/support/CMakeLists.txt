modejump_layer(test_support SOURCES dense_oracle.cpp problems.cpp USES problem)
modejump_layer(test_lattices SOURCES lattices.cpp USES linear)
