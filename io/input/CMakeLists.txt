find_package(tomlplusplus REQUIRED)
find_package(PNG REQUIRED)
find_package(TIFF 4.5 REQUIRED)
# libzip's own CMake package insists on its command-line tools.
find_path(MODEJUMP_ZIP_INCLUDE zip.h REQUIRED)
find_library(MODEJUMP_ZIP zip REQUIRED)

modejump_layer(input
  SOURCES text.cpp
          case/boundary.cpp case/case.cpp case/document.cpp case/entry.cpp case/fields.cpp
          case/loads.cpp case/overrides.cpp case/problem_tables.cpp case/schedules.cpp
          case/domain.cpp case/materials.cpp case/probes.cpp case/timeline.cpp case/in_memory.cpp
          case/field_file.cpp case/field_layout.cpp case/table_columns.cpp case/table_file.cpp
          case/table_times.cpp case/table_warnings.cpp case/time_factors.cpp
          data/array_source.cpp data/array_views.cpp data/cells.cpp data/csv_array.cpp
          data/dates.cpp data/hdf5_array.cpp data/hdf5_presence.cpp data/item_type.cpp
          data/netcdf.cpp data/npy_array.cpp data/npz_array.cpp data/picture.cpp data/png_array.cpp
          data/sheet.cpp data/sheet_layout.cpp data/sheet_numbers.cpp data/stamps.cpp
          data/tiff_array.cpp
          expression/calculus.cpp expression/evaluator.cpp expression/expression.cpp
          expression/expression_source.cpp expression/operations.cpp expression/parser.cpp
          expression/separation.cpp expression/expression_function.cpp
  USES problem hdf5 hdf5_library
  LIBRARIES tomlplusplus::tomlplusplus PNG::PNG TIFF::TIFF ${MODEJUMP_ZIP})
target_include_directories(modejump_input SYSTEM PRIVATE ${MODEJUMP_ZIP_INCLUDE})

# Nothing here reads errno or the exception flags, which would keep sqrt and ?: off vectors.
target_compile_options(modejump_input PRIVATE -fno-math-errno -fno-trapping-math)
