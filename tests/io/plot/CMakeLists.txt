# Python is the same under every build type, and slow to start.
if(CMAKE_BUILD_TYPE STREQUAL "Release")
  modejump_pytest(plot test_plot.py test_plot_objects.py test_post_processing.py)
endif()
