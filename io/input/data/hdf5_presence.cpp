#include "io/input/data/hdf5_presence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/input/data/array_views.hpp"
#include "io/linked_files.hpp"

namespace modejump::input {
namespace {

using hdf5::Handle;
using Extents = std::vector<hsize_t>;
namespace fs = std::filesystem;
constexpr const char* inspecting = "inspect the dataset";

/// From one of HDF5's functions that write a name and return its length.
template <class Get>
std::string name_from(const Get& get) {
  std::string name(std::max<ssize_t>(get(nullptr, 0), 0), '\0');
  get(name.data(), name.size() + 1);
  return name;
}

void require_filters(hid_t creation) {
  for (int i = 0; i < H5Pget_nfilters(creation); ++i) {
    std::array<char, 64> name{};
    const H5Z_filter_t filter =
        H5Pget_filter2(creation, i, nullptr, nullptr, nullptr, name.size(), name.data(), nullptr);
    if (H5Zfilter_avail(filter) > 0) continue;
    throw InputError(fmt::format(
        "the data are packed by the filter \"{}\" ({}), which this HDF5 library lacks; save them "
        "with gzip or uncompressed, or set HDF5_PLUGIN_PATH",
        name.data(), filter));
  }
}

void require_chunks(hid_t dataset, hid_t creation, const Extents& first, const Extents& count) {
  Extents chunk(first.size());
  H5Pget_chunk(creation, static_cast<int>(chunk.size()), chunk.data());
  Extents start = first;
  for (std::size_t d = 0; d < start.size(); ++d) start[d] -= start[d] % chunk[d];
  for (Extents at = start;;) {
    hsize_t bytes = 0;
    if (H5Dget_chunk_storage_size(dataset, at.data(), &bytes) < 0 || bytes == 0) {
      throw InputError(fmt::format(
          "the chunk at ({}) was never written, so its data are absent; write the whole array",
          fmt::join(at, ", ")));
    }
    std::size_t d = at.size();
    for (; d > 0 && (at[d - 1] += chunk[d - 1]) >= first[d - 1] + count[d - 1]; --d)
      at[d - 1] = start[d - 1];
    if (d == 0) return;
  }
}

/// Raw data in other files, which HDF5 pads with zeros.
void require_raw_files(hid_t dataset, hid_t creation) {
  const Handle access(H5Dget_access_plist(dataset), inspecting);
  const fs::path folder = name_from(
      [&](char* text, std::size_t size) { return H5Pget_efile_prefix(access, text, size); });
  hsize_t needed = H5Dget_storage_size(dataset);
  for (int i = 0; i < H5Pget_external_count(creation) && needed > 0; ++i) {
    std::array<char, 4096> name{};
    off_t offset = 0;
    hsize_t size = 0;
    H5Pget_external(creation, i, name.size() - 1, name.data(), &offset, &size);
    size = std::min(size, needed);
    needed -= size;
    std::error_code error;
    if (fs::file_size(folder / name.data(), error) >= offset + size && !error) continue;
    throw InputError(
        fmt::format("the data lie in {}, which is missing or too short; restore it", name.data()));
  }
}

Handle open_source_file(hid_t dataset, const fs::path& name) {
  if (name == ".") return {H5Iget_file_id(dataset), inspecting};
  const fs::path home =
      name_from([&](char* text, std::size_t size) { return H5Fget_name(dataset, text, size); });
  if (const auto path = hdf5::find_linked_file(home, name, "HDF5_VDS_PREFIX")) {
    const hid_t file = H5Fopen(path->c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
    if (file >= 0) return {file, inspecting};
  }
  throw InputError(fmt::format(
      "the dataset is virtual, and its source {} is absent or unreadable; put it beside the file",
      name.string()));
}

void require_block(hid_t dataset, const Extents& first, const Extents& count, int depth);

void require_source(hid_t dataset, hid_t creation, std::size_t mapping, int depth) {
  const auto file_name = name_from([&](char* text, std::size_t size) {
    return H5Pget_virtual_filename(creation, mapping, text, size);
  });
  const auto name = name_from([&](char* text, std::size_t size) {
    return H5Pget_virtual_dsetname(creation, mapping, text, size);
  });
  // Numbered sources give the dataset its extent, which ends at the first that is missing.
  if ((file_name + name).find("%b") != std::string::npos) return;
  const Handle file = open_source_file(dataset, file_name);
  const hid_t opened = H5Dopen2(file, name.c_str(), H5P_DEFAULT);
  if (opened < 0)
    throw InputError(
        fmt::format("the dataset is virtual, and its source {} is absent from {}; restore it", name,
                    file_name));
  const Handle source(opened, inspecting);
  const Shape shape = shape_of(source);
  Extents first(shape.size());
  Extents count(shape.begin(), shape.end());
  const Handle taken(H5Pget_virtual_srcspace(creation, mapping), inspecting);
  const Handle placed(H5Pget_virtual_vspace(creation, mapping), inspecting);
  const hssize_t needed = H5Sget_select_npoints(placed);  // negative if it has no end
  bool fits = count_of(shape) >= needed;
  if (needed >= 0 && H5Sget_select_type(taken) == H5S_SEL_HYPERSLABS) {
    fits = H5Sget_simple_extent_ndims(taken) == std::ssize(shape) &&
           H5Sget_select_bounds(taken, first.data(), count.data()) >= 0;
    for (std::size_t d = 0; fits && d < shape.size(); ++d) {
      fits = count[d] < static_cast<hsize_t>(shape[d]);
      count[d] += 1 - first[d];
    }
  }
  if (!fits)
    throw InputError(
        fmt::format("the dataset is virtual, and its source {} in {} is too small; restore it",
                    name, file_name));
  if (count_of(shape) > 0) require_block(source, first, count, depth + 1);
}

void require_sources(hid_t dataset, hid_t creation, const Extents& first, const Extents& count,
                     int depth) {
  constexpr int deepest = 4;
  if (depth == deepest)
    throw InputError(
        "virtual datasets refer to each other too deeply, or in a circle; store the data "
        "themselves");
  const Handle unmapped(H5Dget_space(dataset), inspecting);
  const auto keep_block = [&](hid_t space, H5S_seloper_t how) {
    return H5Sselect_hyperslab(space, how, first.data(), nullptr, count.data(), nullptr) >= 0;
  };
  keep_block(unmapped, H5S_SELECT_SET);
  std::size_t mappings = 0;
  H5Pget_virtual_count(creation, &mappings);
  for (std::size_t i = 0; i < mappings; ++i) {
    const Handle placed(H5Pget_virtual_vspace(creation, i), inspecting);
    if (first.empty() || keep_block(placed, H5S_SELECT_AND)) {
      if (H5Sget_select_npoints(placed) == 0) continue;
    }
    require_source(dataset, creation, i, depth);
    if (first.empty()) return;
    if (H5Sget_select_type(unmapped) == H5S_SEL_HYPERSLABS)
      H5Smodify_select(unmapped, H5S_SELECT_NOTB, placed);
  }
  if (const hssize_t absent = H5Sget_select_npoints(unmapped); absent > 0) {
    throw InputError(fmt::format(
        "the dataset is virtual, and {} of its values are absent, having no source; map them all",
        absent));
  }
}

void require_block(hid_t dataset, const Extents& first, const Extents& count, int depth) {
  const Handle creation(H5Dget_create_plist(dataset), inspecting);
  require_filters(creation);
  const H5D_layout_t layout = H5Pget_layout(creation);
  if (layout == H5D_VIRTUAL) return require_sources(dataset, creation, first, count, depth);
  if (layout == H5D_CHUNKED) return require_chunks(dataset, creation, first, count);
  if (H5Pget_external_count(creation) > 0) return require_raw_files(dataset, creation);
  if (H5Dget_storage_size(dataset) == 0)
    throw InputError("the dataset was never written, so its data are absent; write it");
}

}  // namespace

bool is_real(hid_t type) {
  const H5T_class_t kind = H5Tget_class(type);
  // h5py stores booleans as an enumeration. The library believes a damaged size.
  if (kind != H5T_FLOAT && kind != H5T_INTEGER && kind != H5T_ENUM) return false;
  return H5Tget_size(type) <= 16 &&
         H5Tget_offset(type) + H5Tget_precision(type) <= 8 * H5Tget_size(type);
}

Shape shape_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset), "read the dataset's shape");
  if (H5Sget_simple_extent_type(space) == H5S_NULL) return {0};
  Extents lengths(std::max(H5Sget_simple_extent_ndims(space), 0));
  H5Sget_simple_extent_dims(space, lengths.data(), nullptr);
  long double values = 1;
  for (const hsize_t length : lengths) values *= std::max<hsize_t>(length, 1);
  if (values > 1e18) throw InputError("the dataset claims over 1e18 values; write it again");
  return {lengths.begin(), lengths.end()};
}

void require_present(hid_t dataset, const Shape& first, const Shape& count) {
  require_block(dataset, {first.begin(), first.end()}, {count.begin(), count.end()}, 0);
}

}  // namespace modejump::input
