modejump_test(multigrid SOURCES multigrid_test.cpp USES multigrid test_lattices)
modejump_test(multigrid_network SOURCES multigrid_network_test.cpp USES test_support)
modejump_test(ordering USES linear SOURCES dissection_test.cpp LIBRARIES ${MODEJUMP_CHOLMOD})
target_include_directories(test_ordering SYSTEM PRIVATE ${MODEJUMP_SUITESPARSE_INCLUDE})
