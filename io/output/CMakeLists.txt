modejump_layer(output USES problem hdf5 hdf5_library SOURCES
  forgiving_driver.cpp contents.cpp destination.cpp hdf5_writing.cpp inverse_file.cpp labels.cpp memory_sink.cpp
  result_file.cpp result_writer.cpp views.cpp)
