modejump_test(agreement SOURCES crossing_test.cpp manufactured_test.cpp property_test.cpp
              USES test_support)
modejump_test(random_objects SOURCES object_test.cpp USES test_support)
