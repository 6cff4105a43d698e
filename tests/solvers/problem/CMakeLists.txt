modejump_test(problem USES routes SOURCES problem_test.cpp threads_test.cpp)
