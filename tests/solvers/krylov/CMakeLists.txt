modejump_test(krylov SOURCES iterative_test.cpp krylov_test.cpp many_sources_test.cpp USES test_support)
