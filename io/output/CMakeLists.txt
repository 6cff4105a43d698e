modejump_layer(output USES problem hdf5 hdf5_library SOURCES
  destination.cpp hdf5_writing.cpp inverse_file.cpp result_file.cpp views.cpp)
