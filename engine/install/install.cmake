# What `cmake --install` and CPack ship. io/plot and engine/python install their own parts.
include(CMakePackageConfigHelpers)

set_target_properties(modejump_program modejump PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS modejump_program)
install(TARGETS modejump EXPORT modejump)
install(DIRECTORY api/modejump TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/modejump)
install(EXPORT modejump NAMESPACE modejump:: FILE modejumpConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(modejumpConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/modejumpConfigVersion.cmake DESTINATION ${package_folder})

install(FILES install/modejump.1 install/modejump-plot.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/cases DESTINATION ${CMAKE_INSTALL_DATADIR}/modejump
        USE_SOURCE_PERMISSIONS
        PATTERN "*.h5" EXCLUDE PATTERN "*.xdmf" EXCLUDE PATTERN __pycache__ EXCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/modejump)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/modejump)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The modejump maintainers" CACHE STRING "The package's maintainer")
  set(CPACK_PACKAGE_DESCRIPTION
      "Expands the state in the eigenvectors of the discrete Laplacian, so that any time level
costs the same. Reads TOML cases, and writes HDF5 results for ParaView and Python.")
  set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libopenblas0-openmp, python3, python3-h5py, python3-matplotlib")
  if(MODEJUMP_PYTHON_MODULE)
    string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", python3-numpy, ${debian_python_versions}")
  endif()
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "paraview, python3-xarray")
  include(CPack)
endif()
