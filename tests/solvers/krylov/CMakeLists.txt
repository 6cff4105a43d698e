modejump_test(krylov SOURCES krylov_test.cpp many_sources_test.cpp USES test_support)
