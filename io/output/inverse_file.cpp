#include "io/output/inverse_file.hpp"

#include <omp.h>

#include <algorithm>
#include <numeric>

#include "io/output/hdf5_writing.hpp"

namespace modejump {
namespace {

hdf5::Handle write_scale(hid_t file, const char* name, const std::vector<Index>& values) {
  hdf5::Handle scale =
      hdf5::write_dataset(file, name, H5T_NATIVE_INT64, {values.size()}, values.data());
  hdf5::make_scale(scale, name);
  return scale;
}

}  // namespace

void write_inverse(Destination& destination, const Case& input, std::optional<Level> steps,
                   Inverse& inverse, const std::vector<Index>& columns,
                   const std::function<void(Index)>& done) {
  constexpr hsize_t chunk = 1 << 17;
  const hsize_t rows = inverse.size();
  const hsize_t batch = std::clamp<hsize_t>(chunk / rows, 1, columns.size());

  auto held = hdf5::lock();
  destination.clear();
  hdf5::Handle file = hdf5::open_for_writing(destination.paths().partial, hdf5::Access::create);
  hdf5::write_identity(file, input.title, input.text);
  hdf5::set_attribute(file, "method", "modal");
  hdf5::set_attribute(file, "scheme", steps ? scheme_name(input.problem.clock->scheme) : "steady");
  hdf5::set_attribute(file, "dt", steps ? input.problem.clock->dt : 0.0);
  hdf5::set_attribute(file, "threads", std::int64_t{omp_get_max_threads()});
  hdf5::Handle matrix =
      hdf5::make_growing(file, "inverse", H5T_NATIVE_DOUBLE, {rows, columns.size()},
                         {std::min(rows, chunk), batch}, input.output.compression);
  if (steps) hdf5::set_attribute(matrix, "step", *steps);
  {
    std::vector<Index> numbers(rows);
    std::iota(numbers.begin(), numbers.end(), 0);
    hdf5::attach_scales(matrix, std::array<hid_t, 2>{write_scale(file, "row", numbers),
                                                     write_scale(file, "column", columns)});
  }
  hdf5::check(H5Fflush(file, H5F_SCOPE_GLOBAL), "write the inverse");

  Array column(rows);
  Array block(rows * batch);
  for (hsize_t first = 0; first < columns.size(); first += batch) {
    const hsize_t count = std::min<hsize_t>(batch, columns.size() - first);
    held.unlock();  // an interruption must not have to wait for the solver
    for (hsize_t j = 0; j < count; ++j) {
      inverse.column(columns[first + j], column);
      for (hsize_t i = 0; i < rows; ++i) block[i * count + j] = column[i];
      done(first + j + 1);
    }
    held.lock();
    hdf5::write_block(matrix, rows, {0, first}, {rows, count}, H5T_NATIVE_DOUBLE, block.data());
  }
  hdf5::check(H5Dclose(matrix.release()), "write the inverse");
  hdf5::set_attribute(file, "status", "complete");
  hdf5::close_file(file);
  destination.commit({});
}

}  // namespace modejump
