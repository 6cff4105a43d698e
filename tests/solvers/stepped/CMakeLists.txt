modejump_test(stepped SOURCES stepped_test.cpp USES test_support)
