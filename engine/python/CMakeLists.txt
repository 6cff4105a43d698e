# The package modejump, with modejump_plot beside it: in the build's python/, and when installed.

# The first python3 on PATH may not see the system's packages.
function(modejump_has_numpy result candidate)
  execute_process(COMMAND ${candidate} -c "import numpy" RESULT_VARIABLE failed ERROR_QUIET)
  if(failed)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_program(Python_EXECUTABLE python3 HINTS /usr/bin VALIDATOR modejump_has_numpy)
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 REQUIRED)

set(package ${PROJECT_BINARY_DIR}/python/modejump)
Python_add_library(modejump_python MODULE WITH_SOABI brief.cpp conversion.cpp module.cpp task.cpp)
target_link_libraries(modejump_python PRIVATE modejump_report pybind11::headers)
target_link_options(modejump_python PRIVATE LINKER:--exclude-libs,ALL)
# Mostly pybind11's templates.
target_compile_options(modejump_python PRIVATE -O1)
set_target_properties(modejump_python PROPERTIES
  OUTPUT_NAME _engine LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH_USE_LINK_PATH ON)

set(sources __init__.py _case.py _engine.pyi _entries.py _imports.py _tasks.py commands.py
            errors.py py.typed result.py simulation.py)
file(MAKE_DIRECTORY ${package})
foreach(source IN LISTS sources)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/modejump/${source} ${package}/${source} SYMBOLIC)
endforeach()
set(plotter ${PROJECT_SOURCE_DIR}/io/plot/modejump_plot)
file(CREATE_LINK ${plotter} ${PROJECT_BINARY_DIR}/python/modejump_plot SYMBOLIC)

set(MODEJUMP_PYTHON_DESTINATION lib/python3/dist-packages
    CACHE STRING "Where the Python package is installed, under the prefix")
set(home ${MODEJUMP_PYTHON_DESTINATION})
list(TRANSFORM sources PREPEND modejump/)
install(TARGETS modejump_python LIBRARY DESTINATION ${home}/modejump COMPONENT python)
install(FILES ${sources} DESTINATION ${home}/modejump COMPONENT python)
install(DIRECTORY ${plotter} DESTINATION ${home} COMPONENT python
        FILES_MATCHING PATTERN "*.py" PATTERN __pycache__ EXCLUDE)

# The module loads in this minor version of Python alone.
math(EXPR next "${Python_VERSION_MINOR} + 1")
set(debian_python_versions "python3 (>= 3.${Python_VERSION_MINOR}~), python3 (<< 3.${next})"
    PARENT_SCOPE)
