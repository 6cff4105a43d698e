// An array of numbers in a file, from which any block can be read without the rest.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solvers/problem/box.hpp"

namespace modejump::input {

/// One number for each dimension, the slowest first, as NumPy and HDF5 list them.
using Shape = std::vector<Index>;

class StoredArray {
 public:
  virtual ~StoredArray() = default;

  virtual Shape shape() const = 0;
  /// Writes the block with its last dimension fastest. It is not empty and lies in the array.
  virtual void read(const Shape& first, const Shape& count, std::span<double> values) = 0;
  /// If this is a field of a modejump result, the time of each snapshot.
  virtual std::vector<double> snapshot_times() const { return {}; }
};

/// Both throw InputError or RunError for a file that holds no such array.
std::unique_ptr<StoredArray> open_npy(const std::filesystem::path& file);
/// Without a name: "/u", or else the file's only dataset.
std::unique_ptr<StoredArray> open_hdf5(const std::filesystem::path& file,
                                       const std::optional<std::string>& dataset);

}  // namespace modejump::input
