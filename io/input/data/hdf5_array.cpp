// A dataset of an HDF5 file. The library converts every real and integer type.
#include <fmt/core.h>
#include <hdf5_hl.h>

#include <algorithm>
#include <fstream>

#include "io/hdf5_handle.hpp"
#include "io/input/data/array_views.hpp"
#include "io/input/data/hdf5_presence.hpp"
#include "io/input/data/netcdf.hpp"
#include "io/input/data/stored_array.hpp"
#include "io/input/limits.hpp"
#include "io/input/text.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump::input {
namespace {

using hdf5::Handle;

struct Listing {
  Words all;
  Words fields;  ///< neither coordinates nor single numbers
};

/// The datasets at the top of the file.
Listing list_datasets(hid_t file) {
  Words names;
  const auto note = [](hid_t, const char* name, const H5L_info_t*, void* found) -> herr_t {
    static_cast<Words*>(found)->push_back(fmt::format("/{}", name));
    return 0;
  };
  H5Literate(file, H5_INDEX_NAME, H5_ITER_INC, nullptr, note, &names);
  Listing listing;
  Words bounds;
  for (const std::string& name : names) {
    const hid_t opened = H5Dopen2(file, name.c_str(), H5P_DEFAULT);
    if (opened < 0) continue;
    const Handle dataset(opened, "open the dataset");
    listing.all.push_back(name);
    bounds.push_back("/" + text_attribute(dataset, "bounds"));
    if (text_attribute(dataset, "CLASS") != DIMENSION_SCALE_CLASS &&
        count_of(shape_of(dataset)) > 1)
      listing.fields.push_back(name);
  }
  for (const std::string& name : bounds) std::erase(listing.fields, name);
  return listing;
}

[[noreturn]] void refuse_file(const std::filesystem::path& file) {
  const std::string cause = hdf5::last_error();
  std::string start(10, '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  if (start.starts_with("CDF"))
    throw InputError("this is netCDF-3 (classic); convert it to netCDF-4, as with nccopy -k nc4");
  if (start == "MATLAB 5.0")
    throw InputError(
        "this is an older MATLAB format; save it as version 7.3, with save(..., '-v7.3')");
  throw InputError(
      fmt::format("cannot open it ({}); give a whole HDF5 file, such as netCDF-4 or MATLAB 7.3, "
                  "that no program is writing",
                  cause));
}

Handle open_dataset(hid_t file, const std::optional<std::string>& given) {
  const std::string name = given.value_or("/u");
  const hid_t dataset = H5Dopen2(file, name.c_str(), H5P_DEFAULT);
  if (dataset >= 0) return {dataset, "open the dataset"};
  H5L_info_t link;
  if (H5Lget_info(file, name.c_str(), &link, H5P_DEFAULT) >= 0 && link.type != H5L_TYPE_HARD) {
    throw InputError(
        fmt::format("{} is a link to data that are absent; restore the file that it names", name));
  }
  const auto [names, fields] = list_datasets(file);
  if (!given && names.size() == 1) return open_dataset(file, names[0]);
  if (!given && fields.size() == 1) return open_dataset(file, fields[0]);
  throw InputError(
      fmt::format("the file has no dataset {}; name one with dataset = \"...\" (at "
                  "its top are: {})",
                  name, abridged(listed(names))));
}

class Hdf5Array : public StoredArray {
 public:
  Hdf5Array(const std::filesystem::path& file, const std::optional<std::string>& dataset)
      : reading_("read " + file.string()) {
    const hid_t opened = H5Fopen(file.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
    if (opened < 0) refuse_file(file);
    file_ = Handle(opened, reading_);
    dataset_ = open_dataset(file_, dataset);
    shape_ = shape_of(dataset_);
    if (!is_real(Handle(H5Dget_type(dataset_), reading_)) ||
        text_attribute(dataset_, "MATLAB_class") == "char") {
      throw InputError("the dataset does not hold plain real numbers; store reals or integers");
    }
    // MATLAB stores the shape of an empty array in place of its values.
    if (H5Aexists(dataset_, "MATLAB_empty") > 0) shape_ = {0};
    packing_ = Packing(dataset_);
  }

  Shape shape() const override { return shape_; }
  std::string_view gaps() const override { return packing_.marks_gaps() ? "fill values" : ""; }

  std::vector<Dimension> dimensions() const override {
    const auto held = hdf5::lock();
    return read_dimensions(dataset_);
  }

  void prepare(const Shape& first, const Shape& count) override {
    const auto held = hdf5::lock();
    require_present(dataset_, first, count);
  }

  void read(const Shape& first, const Shape& count, std::span<double> values) override {
    const auto held = hdf5::lock();
    const std::vector<hsize_t> start(first.begin(), first.end());
    const std::vector<hsize_t> lengths(count.begin(), count.end());
    const Handle in_file(H5Dget_space(dataset_), reading_);
    if (!start.empty()) {
      hdf5::check(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr,
                                      lengths.data(), nullptr),
                  reading_);
    }
    const Handle in_memory(
        H5Screate_simple(static_cast<int>(lengths.size()), lengths.data(), nullptr), reading_);
    if (H5Dread(dataset_, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values.data()) < 0) {
      throw InputError(fmt::format("cannot {} ({}); if it is damaged, write it again", reading_,
                                   hdf5::last_error()));
    }
    packing_.unpack(values.first(count_of(count)));
  }

  std::vector<double> snapshot_times() const override {
    const auto held = hdf5::lock();
    if (H5Aexists(file_, "format_version") <= 0 || H5Lexists(file_, "time", H5P_DEFAULT) <= 0) {
      return {};
    }
    const Handle time(H5Dopen2(file_, "time", H5P_DEFAULT), reading_);
    if (shape_.size() < 2 || shape_[0] > limits::snapshots + 1 ||
        shape_of(time) != Shape{shape_[0]} || H5DSis_attached(dataset_, time, 0) <= 0) {
      return {};
    }
    std::vector<double> times(shape_[0]);
    hdf5::check(H5Dread(time, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, times.data()),
                reading_);
    return times;
  }

 private:
  std::string reading_;
  Handle file_;
  Handle dataset_;
  Shape shape_;
  Packing packing_;
};

}  // namespace

std::unique_ptr<StoredArray> open_hdf5(const std::filesystem::path& file,
                                       const std::optional<std::string>& name) {
  const auto held = hdf5::lock();
  return std::make_unique<Hdf5Array>(file, name);
}

}  // namespace modejump::input
