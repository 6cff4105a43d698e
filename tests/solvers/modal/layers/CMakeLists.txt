modejump_test(layers USES test_support SOURCES
  ladder_test.cpp random_stack.cpp stack_test.cpp)
