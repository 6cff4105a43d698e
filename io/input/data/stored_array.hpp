// An array of numbers in a file, from which any block can be read without the rest.
#pragma once

#include <fmt/core.h>

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/input/limits.hpp"
#include "solvers/problem/box.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump::input {

/// One number for each dimension, the slowest first, as NumPy and HDF5 list them.
using Shape = std::vector<Index>;

/// What a file says about one of an array's dimensions.
struct Dimension {
  std::string name;
  bool descending = false;  ///< its coordinates fall
  bool unordered = false;   ///< they neither rise nor fall
};

class StoredArray {
 public:
  virtual ~StoredArray() = default;

  virtual Shape shape() const = 0;
  virtual std::vector<Dimension> dimensions() const {
    return std::vector<Dimension>(shape().size());
  }
  /// If this is a field of a modejump result, the time of each snapshot.
  virtual std::vector<double> snapshot_times() const { return {}; }

  /// Unpacks the block that will be used, once its shape has been accepted, and refuses it if some
  /// of its data are absent or damaged.
  virtual void prepare(const Shape& /*first*/, const Shape& /*count*/) {}
  /// Writes a part of the prepared block, not empty, with its last dimension fastest.
  virtual void read(const Shape& first, const Shape& count, std::span<double> values) = 0;
  /// Whether the prepared values are colours, which only name things.
  virtual bool holds_colours() const { return false; }
  /// What is read as NaN, if anything: "fill values".
  virtual std::string_view gaps() const { return {}; }
};

/// Refuses data that would be too large once unpacked.
inline void require_unpackable(long double bytes) {
  if (bytes <= limits::unpacked_bytes) return;
  throw InputError(
      fmt::format("the data would unpack to {:.4g} GiB, over the limit of {} GiB; give a .npy or "
                  ".h5 file in small chunks, which is read in parts",
                  bytes / (1 << 30), limits::unpacked_bytes >> 30));
}

struct SheetOptions;

// All throw InputError or RunError for a file that holds no such array. Without a name they take
// the array "u", or else the only one.
std::unique_ptr<StoredArray> open_csv(const std::filesystem::path& file,
                                      const SheetOptions& options);
std::unique_ptr<StoredArray> open_npy(const std::filesystem::path& file);
std::unique_ptr<StoredArray> open_npz(const std::filesystem::path& file,
                                      const std::optional<std::string>& name);
/// Also netCDF-4 and MATLAB 7.3, whose arrays appear transposed.
std::unique_ptr<StoredArray> open_hdf5(const std::filesystem::path& file,
                                       const std::optional<std::string>& name);
std::unique_ptr<StoredArray> open_png(const std::filesystem::path& file);
std::unique_ptr<StoredArray> open_tiff(const std::filesystem::path& file);

}  // namespace modejump::input
