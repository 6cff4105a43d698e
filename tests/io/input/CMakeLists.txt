modejump_test(input SOURCES case_test.cpp data_file_test.cpp expression_test.cpp refusal_test.cpp
              USES input)
modejump_test(input_fuzz SOURCES fuzz_test.cpp USES input)
