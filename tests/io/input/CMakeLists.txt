modejump_test(input SOURCES case_test.cpp data_file_test.cpp expression_test.cpp refusal_test.cpp
                      table_file_test.cpp time_factors_test.cpp
              USES input)

find_package(TIFF REQUIRED)
find_package(ZLIB REQUIRED)
modejump_test(input_fuzz SOURCES fuzz_test.cpp USES input LIBRARIES TIFF::TIFF ZLIB::ZLIB)
modejump_pytest(data_files test_field_files.py test_tables.py)
