modejump_test(problem USES problem SOURCES problem_test.cpp threads_test.cpp)
