#include "io/output/hdf5_writing.hpp"

#include <fmt/core.h>
#include <hdf5_hl.h>

#include <algorithm>
#include <array>

#include "io/output/forgiving_driver.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump::hdf5 {
namespace {

constexpr const char* writing = "write the result";

Handle make_list(hid_t kind) { return {H5Pcreate(kind), writing}; }

Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1), writing);
  check(H5Tset_size(type, H5T_VARIABLE), writing);
  check(H5Tset_cset(type, H5T_CSET_UTF8), writing);
  return type;
}

Handle path_rules() {
  Handle list = make_list(H5P_LINK_CREATE);
  check(H5Pset_char_encoding(list, H5T_CSET_UTF8), writing);
  check(H5Pset_create_intermediate_group(list, 1), writing);
  return list;
}

void write_attribute(hid_t object, const char* name, hid_t type, const void* value) {
  if (H5Aexists(object, name) > 0) check(H5Adelete(object, name), writing);
  const Handle attribute(H5Acreate2(object, name, type, make_space({}), H5P_DEFAULT, H5P_DEFAULT),
                         writing);
  check(H5Awrite(attribute, type, value), writing);
}

Shape shape_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset), writing);
  Shape shape(std::max(0, H5Sget_simple_extent_ndims(space)));
  check(H5Sget_simple_extent_dims(space, shape.data(), nullptr), writing);
  return shape;
}

}  // namespace

Handle open_for_writing(const std::filesystem::path& path, Access access) {
  const Handle list = make_list(H5P_FILE_ACCESS);
  check(H5Pset_libver_bounds(list, H5F_LIBVER_V18, H5F_LIBVER_V110), writing);
  check(H5Pset_file_locking(list, false, true), writing);  // the Destination holds the lock
  if (access != Access::all_ranks) use_forgiving_driver(list);
  // A small cache of metadata, so that memory does not grow with the number of snapshots.
  H5AC_cache_config_t cache{.version = H5AC__CURR_CACHE_CONFIG_VERSION};
  check(H5Pget_mdc_config(list, &cache), writing);
  cache.set_initial_size = true;
  cache.initial_size = cache.min_size = cache.max_size = 1 << 18;
  check(H5Pset_mdc_config(list, &cache), writing);
#ifdef H5_HAVE_PARALLEL
  if (access == Access::all_ranks) {
    // Slabs are contiguous in the file, so the default buffer for gathering them is memory wasted.
    MPI_Info hints = MPI_INFO_NULL;
    MPI_Info_create(&hints);
    MPI_Info_set(hints, "cb_buffer_size", "8388608");
    const herr_t status = H5Pset_fapl_mpio(list, MPI_COMM_WORLD, hints);
    MPI_Info_free(&hints);
    check(status, writing);
  }
#endif
  // ROMIO reads what comes before a colon as the name of a file system, which "./" never is.
  const std::string name = "." / path;
  const hid_t file = access == Access::create
                         ? H5Fcreate(name.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, list)
                         : H5Fopen(name.c_str(), H5F_ACC_RDWR, list);
  if (file < 0 && access == Access::all_ranks && name.find(':') != std::string::npos) {
    throw InputError(
        fmt::format("cannot write {}: this MPI library reads what comes before ':' as the name of "
                    "a file system; choose a path without ':' with -o",
                    path.string()));
  }
  return {file, "write " + path.string()};
}

Handle make_group(hid_t parent, const std::string& name) {
  return {H5Gcreate2(parent, name.c_str(), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT), writing};
}

Handle open_object(hid_t parent, const std::string& name) {
  return {H5Oopen(parent, name.c_str(), H5P_DEFAULT), writing};
}

Handle make_space(const Shape& shape, const Shape& limit) {
  if (shape.empty()) return {H5Screate(H5S_SCALAR), writing};
  return {H5Screate_simple(static_cast<int>(shape.size()), shape.data(),
                           limit.empty() ? nullptr : limit.data()),
          writing};
}

Handle select(const Shape& shape, const Shape& first, const Shape& count) {
  Handle space = make_space(shape);
  if (shape.empty()) return space;
  const bool empty = std::find(count.begin(), count.end(), 0) != count.end();
  check(empty ? H5Sselect_none(space)
              : H5Sselect_hyperslab(space, H5S_SELECT_SET, first.data(), nullptr, count.data(),
                                    nullptr),
        writing);
  return space;
}

hid_t type_of(Element element) {
  const std::array types{H5T_NATIVE_DOUBLE, H5T_NATIVE_FLOAT, H5T_NATIVE_INT64, H5T_NATIVE_INT32,
                         H5T_NATIVE_UINT8};
  return types.at(static_cast<int>(element));
}

bool holds(hid_t dataset, hid_t type) {
  return H5Tequal(Handle(H5Dget_type(dataset), writing), type) > 0;
}

void set_attribute(hid_t object, const std::string& name, const Attribute& value) {
  if (const auto* text = std::get_if<std::string>(&value)) {
    const char* characters = text->c_str();
    write_attribute(object, name.c_str(), text_type(), &characters);
  } else if (const auto* real = std::get_if<double>(&value)) {
    write_attribute(object, name.c_str(), H5T_NATIVE_DOUBLE, real);
  } else {
    write_attribute(object, name.c_str(), H5T_NATIVE_INT64, &std::get<std::int64_t>(value));
  }
}

void write_text(hid_t parent, const std::string& path, const std::string& text) {
  const Handle type = text_type();
  const Handle dataset(H5Dcreate2(parent, path.c_str(), type, make_space({}), path_rules(),
                                  H5P_DEFAULT, H5P_DEFAULT),
                       writing);
  const char* characters = text.c_str();
  write_block(dataset, {}, {}, type, &characters);
}

Handle make_dataset(hid_t parent, const Variable& variable) {
  const Handle list = make_list(H5P_DATASET_CREATE);
  const Shape limit(variable.shape.begin(), variable.shape.end());
  Shape shape = limit;
  if (variable.grows()) {
    shape[0] = 0;
    const Shape chunk(variable.chunk.begin(), variable.chunk.end());
    check(H5Pset_chunk(list, static_cast<int>(chunk.size()), chunk.data()), writing);
    if (variable.compression > 0) {
      check(H5Pset_shuffle(list), writing);
      check(H5Pset_deflate(list, variable.compression), writing);
    } else {
      check(H5Pset_fill_time(list, H5D_FILL_TIME_NEVER), writing);
    }
    // Ranks cannot allocate chunks one by one as they write.
    if (ranks::count() > 1) check(H5Pset_alloc_time(list, H5D_ALLOC_TIME_EARLY), writing);
  }
  return {H5Dcreate2(parent, variable.path.c_str(), type_of(variable.type),
                     make_space(shape, limit), path_rules(), list, H5P_DEFAULT),
          writing};
}

void grow(hid_t dataset, hsize_t rows) {
  Shape shape = shape_of(dataset);
  if (shape[0] >= rows) return;
  shape[0] = rows;
  check(H5Dset_extent(dataset, shape.data()), writing);
}

void write_block(hid_t dataset, const Shape& first, const Shape& count, hid_t type,
                 const void* values) {
  const Handle transfer = make_list(H5P_DATASET_XFER);
#ifdef H5_HAVE_PARALLEL
  const Handle file(H5Iget_file_id(dataset), writing);
  if (H5Pget_driver(Handle(H5Fget_access_plist(file), writing)) == H5FD_MPIO) {
    check(H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE), writing);
  }
#endif
  check(H5Dwrite(dataset, type, select(count, Shape(count.size()), count),
                 select(shape_of(dataset), first, count), transfer, values),
        writing);
}

void make_scale(hid_t dataset, const std::string& name) {
  check(H5DSset_scale(dataset, name.c_str()), writing);
}

void attach_scale(hid_t dataset, unsigned dimension, hid_t scale) {
  check(H5DSattach_scale(dataset, scale, dimension), writing);
}

}  // namespace modejump::hdf5
