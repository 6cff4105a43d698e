// Trigonometric sums over one long line, where there are no other lines to fill the vector lanes.
#pragma once

#include <memory>

#include "solvers/modal/basis/trig_sum.hpp"

namespace modejump {

class LongSum {
 public:
  virtual ~LongSum() = default;
  /// In place on contiguous values. Call it outside parallel regions.
  virtual void run(double* values) = 0;
};

bool can_split(const TrigSum& sum);
/// Splits the line into a matrix and transforms that by blocks, on all threads.
std::unique_ptr<LongSum> plan_split_sum(const TrigSum& sum);

/// Any length. `transposed` sums over points instead of modes.
std::unique_ptr<LongSum> plan_fftw_sum(const TrigSum& sum, bool transposed);

}  // namespace modejump
