// What netCDF-4 and the CF conventions add to an HDF5 dataset.
#pragma once

#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "io/hdf5_handle.hpp"
#include "io/input/data/stored_array.hpp"

namespace modejump::input {

/// value = stored * scale_factor + add_offset, and NaN where the stored number marks a gap.
class Packing {
 public:
  Packing() = default;
  explicit Packing(hid_t dataset);

  bool marks_gaps() const { return !gaps_.empty() || low_ > -HUGE_VAL || high_ < HUGE_VAL; }
  void unpack(std::span<double> values) const;

 private:
  std::vector<double> gaps_;
  double low_ = -HUGE_VAL;
  double high_ = HUGE_VAL;
  double wrap_ = 0;  ///< added to negative integers that stand for unsigned ones
  double scale_ = 1;
  double offset_ = 0;
};

/// From the dimension scales and labels.
std::vector<Dimension> read_dimensions(hid_t dataset);

/// Empty if there is no such attribute, or it is no text.
std::string text_attribute(hid_t object, const char* name);

}  // namespace modejump::input
