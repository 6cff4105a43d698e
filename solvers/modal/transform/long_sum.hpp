// Trigonometric sums over one long line, where there are no other lines to fill the vector lanes.
#pragma once

#include <memory>
#include <optional>

#include "solvers/modal/basis/trig_sum.hpp"

namespace modejump {

struct Line {
  double* data = nullptr;
  Index stride = 1;

  double& operator[](Index i) const { return data[i * stride]; }
};

class LongSum {
 public:
  virtual ~LongSum() = default;
  /// In place. Call it outside parallel regions.
  virtual void run(Line line) = 0;
};

/// If the sum splits into short ones, the cells of the longest. It then runs on all threads, in one
/// line of memory. If not, FFTW takes it.
std::optional<Index> longest_part(const TrigSum& sum);

/// `transposed` sums over points instead of modes.
std::unique_ptr<LongSum> plan_long_sum(const TrigSum& sum, bool transposed);
/// The same through FFTW, for any length.
std::unique_ptr<LongSum> plan_fftw_sum(const TrigSum& sum, bool transposed);

}  // namespace modejump
