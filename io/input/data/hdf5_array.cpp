// A dataset of an HDF5 file. The library converts every real and integer type.
#include <fmt/core.h>
#include <hdf5_hl.h>

#include <algorithm>

#include "io/hdf5_handle.hpp"
#include "io/input/data/stored_array.hpp"
#include "io/input/limits.hpp"
#include "io/input/text.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump::input {
namespace {

using hdf5::Handle;

/// The datasets at the top of the file.
Words list_datasets(hid_t file) {
  Words names;
  const auto note = [](hid_t group, const char* name, const H5L_info_t*, void* found) -> herr_t {
    const hid_t dataset = H5Dopen2(group, name, H5P_DEFAULT);
    if (dataset < 0) return 0;
    H5Dclose(dataset);
    static_cast<Words*>(found)->push_back(fmt::format("/{}", name));
    return 0;
  };
  H5Literate(file, H5_INDEX_NAME, H5_ITER_INC, nullptr, note, &names);
  return names;
}

Handle open_dataset(hid_t file, const std::optional<std::string>& given) {
  const std::string name = given.value_or("/u");
  const hid_t dataset = H5Dopen2(file, name.c_str(), H5P_DEFAULT);
  if (dataset >= 0) return {dataset, "open the dataset"};
  const Words names = list_datasets(file);
  if (!given && names.size() == 1) return open_dataset(file, names[0]);
  throw InputError(
      fmt::format("the file has no dataset {}; name one with dataset = \"...\" (at "
                  "its top are: {})",
                  name, abridged(listed(names))));
}

Shape shape_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset), "read the dataset's shape");
  if (H5Sget_simple_extent_type(space) == H5S_NULL) return {0};
  std::vector<hsize_t> lengths(std::max(H5Sget_simple_extent_ndims(space), 0));
  H5Sget_simple_extent_dims(space, lengths.data(), nullptr);
  return {lengths.begin(), lengths.end()};
}

class Hdf5Array : public StoredArray {
 public:
  Hdf5Array(const std::filesystem::path& file, const std::optional<std::string>& dataset)
      : reading_("read " + file.string()) {
    const hid_t opened = H5Fopen(file.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
    if (opened < 0) {
      throw InputError(
          fmt::format("cannot open it ({}); give a whole HDF5 file that no program "
                      "is writing",
                      hdf5::last_error()));
    }
    file_ = Handle(opened, reading_);
    dataset_ = open_dataset(file_, dataset);
    shape_ = shape_of(dataset_);
    const H5T_class_t kind = H5Tget_class(Handle(H5Dget_type(dataset_), reading_));
    // h5py stores booleans as an enumeration.
    if (kind != H5T_FLOAT && kind != H5T_INTEGER && kind != H5T_ENUM) {
      throw InputError("the dataset does not hold plain real numbers; store reals or integers");
    }
  }

  Shape shape() const override { return shape_; }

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
    hdf5::check(
        H5Dread(dataset_, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values.data()),
        reading_);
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
};

}  // namespace

std::unique_ptr<StoredArray> open_hdf5(const std::filesystem::path& file,
                                       const std::optional<std::string>& dataset) {
  const auto held = hdf5::lock();
  return std::make_unique<Hdf5Array>(file, dataset);
}

}  // namespace modejump::input
