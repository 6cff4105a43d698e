modejump_layer(test_support SOURCES dense_oracle.cpp problems.cpp USES problem)
