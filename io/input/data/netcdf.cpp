#include "io/input/data/netcdf.hpp"

#include <hdf5_hl.h>

#include <algorithm>
#include <array>

#include "io/input/data/array_views.hpp"
#include "io/input/data/cells.hpp"
#include "io/input/data/hdf5_presence.hpp"
#include "io/input/text.hpp"

namespace modejump::input {
namespace {

using hdf5::Handle;
constexpr const char* reading_attributes = "read the dataset's attributes";

hssize_t length_of(hid_t attribute) {
  return H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute), reading_attributes));
}

/// None unless the attribute holds so many texts.
Words texts_attribute(hid_t object, const char* name, Index count) {
  if (H5Aexists(object, name) <= 0) return {};
  const Handle attribute(H5Aopen(object, name, H5P_DEFAULT), reading_attributes);
  const Handle type(H5Aget_type(attribute), reading_attributes);
  if (H5Tget_class(type) != H5T_STRING || length_of(attribute) != count) return {};
  Words texts;
  if (H5Tis_variable_str(type) > 0) {
    std::vector<char*> pointers(count);
    hdf5::check(H5Aread(attribute, type, pointers.data()), reading_attributes);
    for (char* pointer : pointers) {
      const std::unique_ptr<char, decltype(&H5free_memory)> owner(pointer, H5free_memory);
      texts.emplace_back(pointer == nullptr ? "" : pointer);
    }
    return texts;
  }
  const std::size_t size = H5Tget_size(type);
  std::string bytes(count * size, '\0');
  hdf5::check(H5Aread(attribute, type, bytes.data()), reading_attributes);
  for (Index i = 0; i < count; ++i) {
    const std::string padded = bytes.substr(i * size, size);
    texts.push_back(padded.substr(0, padded.find('\0')));
  }
  return texts;
}

/// The first scale of each dimension, or 0. HDF5's own functions for scales and labels trust the
/// type and the length of these attributes, and crash on others.
std::vector<hobj_ref_t> scale_references(hid_t dataset, Index rank) {
  if (H5Aexists(dataset, DIMENSION_LIST) <= 0) return {};
  const Handle attribute(H5Aopen(dataset, DIMENSION_LIST, H5P_DEFAULT), reading_attributes);
  const Handle type(H5Tvlen_create(H5T_STD_REF_OBJ), reading_attributes);
  std::vector<hvl_t> lists(rank);
  if (length_of(attribute) != rank) return {};
  hdf5::check(H5Aread(attribute, type, lists.data()), "read the list of the dataset's dimensions");
  std::vector<hobj_ref_t> references;
  for (const hvl_t& list : lists) {
    const std::unique_ptr<void, decltype(&H5free_memory)> owner(list.p, H5free_memory);
    references.push_back(list.len == 0 ? 0 : *static_cast<const hobj_ref_t*>(list.p));
  }
  return references;
}

/// None if there is no such attribute, or it is not of the class `only`.
std::vector<double> numbers_attribute(hid_t dataset, const char* name, Index most,
                                      H5T_class_t only = H5T_NO_CLASS) {
  if (H5Aexists(dataset, name) <= 0) return {};
  const Handle attribute(H5Aopen(dataset, name, H5P_DEFAULT), reading_attributes);
  const Handle type(H5Aget_type(attribute), reading_attributes);
  if (only != H5T_NO_CLASS && H5Tget_class(type) != only) return {};
  if (const auto typed = to_number(trimmed(text_attribute(dataset, name)), '.')) return {*typed};
  const hssize_t length = length_of(attribute);
  if (!is_real(type) || length < 1 || length > most) {
    throw InputError(fmt::format("the dataset's attribute {} is not {}; correct it", name,
                                 most == 1 ? "one number" : "a few numbers"));
  }
  std::vector<double> numbers(length);
  hdf5::check(H5Aread(attribute, H5T_NATIVE_DOUBLE, numbers.data()), reading_attributes);
  return numbers;
}

/// What netCDF leaves where nothing was written, if the variable names no fill value.
std::vector<double> default_fill(hid_t dataset) {
  constexpr double for_reals = 9.969209968386869e36;
  double fill = 0;
  H5Pget_fill_value(Handle(H5Dget_create_plist(dataset), reading_attributes), H5T_NATIVE_DOUBLE,
                    &fill);
  for (const double usual :
       {for_reals, -32767.0, 65535.0, -2147483647.0, 4294967295.0, -0x1p63, 0x1p64}) {
    if (fill == usual) return {fill};
  }
  return {};
}

/// The name of a coordinate variable, and the direction of its values.
Dimension describe_scale(hid_t scale) {
  std::array<char, 256> path{};
  H5Iget_name(scale, path.data(), path.size());
  const std::string axis = text_attribute(scale, "axis");
  Dimension result{axis.size() == 1 ? axis
                                    : std::filesystem::path(path.data()).filename().string()};
  const Shape shape = shape_of(scale);
  // A dimension without coordinates has a scale with no data.
  if (shape.size() != 1 || H5Dget_storage_size(scale) == 0 ||
      !is_real(Handle(H5Dget_type(scale), reading_attributes)))
    return result;
  constexpr Index enough = 1 << 20;
  const hsize_t first = 0;
  const hsize_t count = std::min(shape[0], enough);
  std::vector<double> values(count);
  const Handle in_file(H5Dget_space(scale), reading_attributes);
  H5Sselect_hyperslab(in_file, H5S_SELECT_SET, &first, nullptr, &count, nullptr);
  hdf5::check(H5Dread(scale, H5T_NATIVE_DOUBLE,
                      Handle(H5Screate_simple(1, &count, nullptr), reading_attributes), in_file,
                      H5P_DEFAULT, values.data()),
              "read the coordinates " + result.name);
  Packing(scale).unpack(values);
  std::erase_if(values, [](double value) { return std::isnan(value); });
  const bool rises = std::is_sorted(values.begin(), values.end());
  const bool falls = std::is_sorted(values.rbegin(), values.rend());
  result.descending = falls && !rises;
  result.unordered = !falls && !rises;
  return result;
}

}  // namespace

Packing::Packing(hid_t dataset) : gaps_(numbers_attribute(dataset, "_FillValue", 1)) {
  constexpr Index most_markers = 100;
  if (gaps_.empty()) gaps_ = default_fill(dataset);
  for (const double gap : numbers_attribute(dataset, "missing_value", most_markers))
    gaps_.push_back(gap);
  for (const double scale : numbers_attribute(dataset, "scale_factor", 1)) scale_ = scale;
  for (const double offset : numbers_attribute(dataset, "add_offset", 1)) offset_ = offset;
  const Handle type(H5Dget_type(dataset), reading_attributes);
  const H5T_class_t kind = H5Tget_class(type);
  if (kind == H5T_INTEGER && lower_case(text_attribute(dataset, "_Unsigned")) == "true") {
    wrap_ = std::pow(256.0, H5Tget_size(type));
    return;
  }
  // A range of another type is, against the conventions, in unpacked units.
  for (const double low : numbers_attribute(dataset, "valid_min", 1, kind)) low_ = low;
  for (const double high : numbers_attribute(dataset, "valid_max", 1, kind)) high_ = high;
  if (const auto range = numbers_attribute(dataset, "valid_range", 2, kind); range.size() == 2) {
    low_ = range[0];
    high_ = range[1];
  }
}

void Packing::unpack(std::span<double> values) const {
  if (!marks_gaps() && wrap_ == 0 && scale_ == 1 && offset_ == 0) return;
  for (double& value : values) {
    // The attribute may be in double precision, and the data in single.
    const auto marks = [&](double gap) {
      return matches(value, gap) || (std::abs(gap) > 1e15 && value == static_cast<float>(gap));
    };
    const bool is_gap =
        value < low_ || value > high_ || std::any_of(gaps_.begin(), gaps_.end(), marks);
    value = is_gap ? NAN : (value < 0 ? value + wrap_ : value) * scale_ + offset_;
  }
}

std::vector<Dimension> read_dimensions(hid_t dataset) {
  std::vector<Dimension> dimensions(shape_of(dataset).size());
  const auto scales = scale_references(dataset, std::ssize(dimensions));
  for (std::size_t d = 0; d < scales.size(); ++d) {
    // A dataset that was copied from another file has lost its scales.
    const hid_t scale = H5Rdereference2(dataset, H5P_DEFAULT, H5R_OBJECT, &scales[d]);
    if (scale >= 0) dimensions[d] = describe_scale(Handle(scale, reading_attributes));
  }
  const Words labels = texts_attribute(dataset, DIMENSION_LABELS, std::ssize(dimensions));
  for (std::size_t d = 0; d < labels.size(); ++d) {
    if (!labels[d].empty()) dimensions[d].name = labels[d];
  }
  return dimensions;
}

std::string text_attribute(hid_t object, const char* name) {
  const Words texts = texts_attribute(object, name, 1);
  return texts.empty() ? "" : texts[0];
}

}  // namespace modejump::input
