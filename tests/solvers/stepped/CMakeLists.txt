modejump_test(stepped SOURCES stepped_test.cpp USES stepped test_support)
