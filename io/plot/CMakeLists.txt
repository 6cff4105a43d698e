# The launcher finds its package beside itself, so the command is a link to it: absolute in the build
# folder, and relative when installed, which suits any prefix.
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/modejump-plot ${PROJECT_BINARY_DIR}/modejump-plot
     SYMBOLIC)

set(home ${CMAKE_INSTALL_DATADIR}/modejump/plot)
file(RELATIVE_PATH launcher ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_DATADIR}/modejump/plot/modejump-plot)
file(CREATE_LINK ${launcher} ${CMAKE_CURRENT_BINARY_DIR}/modejump-plot SYMBOLIC)

install(PROGRAMS modejump-plot DESTINATION ${home})
install(DIRECTORY modejump_plot DESTINATION ${home} FILES_MATCHING PATTERN "*.py"
        PATTERN __pycache__ EXCLUDE)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/modejump-plot TYPE BIN)
