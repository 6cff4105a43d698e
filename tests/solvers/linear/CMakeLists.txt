modejump_test(multigrid SOURCES multigrid_test.cpp USES multigrid test_lattices)
