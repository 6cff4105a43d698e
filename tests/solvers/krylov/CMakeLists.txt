modejump_test(krylov SOURCES krylov_test.cpp USES test_support)
