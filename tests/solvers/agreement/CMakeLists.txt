modejump_test(agreement SOURCES manufactured_test.cpp property_test.cpp
              USES test_support)
