find_package(tomlplusplus REQUIRED)
find_package(muparser REQUIRED)

modejump_layer(input
  SOURCES text.cpp
          case/boundary.cpp case/case.cpp case/document.cpp case/entry.cpp case/fields.cpp
          case/loads.cpp case/overrides.cpp case/problem_tables.cpp case/schedules.cpp
          case/timeline.cpp
          data/csv.cpp data/hdf5_array.cpp data/npy_array.cpp
          expression/expression.cpp expression/formula.cpp
  USES problem hdf5 hdf5_library
  LIBRARIES tomlplusplus::tomlplusplus muparser::muparser)
