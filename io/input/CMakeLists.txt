find_package(tomlplusplus REQUIRED)

modejump_layer(input
  SOURCES text.cpp
          case/boundary.cpp case/case.cpp case/document.cpp case/entry.cpp case/fields.cpp
          case/loads.cpp case/overrides.cpp case/problem_tables.cpp case/schedules.cpp
          case/timeline.cpp
          data/csv.cpp data/hdf5_array.cpp data/npy_array.cpp
          expression/calculus.cpp expression/evaluator.cpp expression/expression.cpp
          expression/expression_source.cpp expression/operations.cpp expression/parser.cpp
  USES problem hdf5 hdf5_library
  LIBRARIES tomlplusplus::tomlplusplus)

# Nothing here reads errno or the exception flags, which would keep sqrt and ?: off vectors.
target_compile_options(modejump_input PRIVATE -fno-math-errno -fno-trapping-math)
