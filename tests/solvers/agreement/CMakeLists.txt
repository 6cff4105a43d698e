modejump_test(agreement SOURCES manufactured_test.cpp property_test.cpp
              USES test_support)
modejump_test(random_objects SOURCES object_test.cpp USES test_support)
