find_package(tomlplusplus REQUIRED)
find_package(muparser REQUIRED)

modejump_layer(input
  SOURCES boundary.cpp case.cpp csv.cpp document.cpp entry.cpp expression.cpp fields.cpp formula.cpp
          hdf5_array.cpp loads.cpp npy_array.cpp overrides.cpp problem_tables.cpp text.cpp
          timeline.cpp
  USES problem hdf5 hdf5_library
  LIBRARIES tomlplusplus::tomlplusplus muparser::muparser)
