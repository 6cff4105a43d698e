modejump_test(krylov SOURCES krylov_test.cpp USES krylov test_support)
