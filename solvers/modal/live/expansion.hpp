// A snapshot from a small box of low modes, by one thin matrix product per axis. Each rank builds
// its own slab, and nothing is exchanged.
#pragma once

#include <span>
#include <vector>

#include "solvers/modal/basis/spectrum.hpp"
#include "solvers/problem/snapshot.hpp"

namespace modejump {

class Expansion {
 public:
  /// The grid has two axes or more. The spectrum must outlive this.
  explicit Expansion(const Spectrum& spectrum);

  /// The most bytes that it holds.
  static double memory(const Grid& grid);
  /// Whether expanding `box` should be faster than a transform of all the modes.
  bool pays(const Box& box) const;

  /// values = addend + the sum of the modes in `box`. The addend may be null.
  void run(const Box& box, std::vector<double> coefficients, const double* addend,
           std::span<double> values, SnapshotFinisher& finisher);

 private:
  Index tabulated(int axis) const;
  std::vector<double> expand_slow_axis(int axis, const Box& box,
                                       const std::vector<double>& partial);

  const Spectrum* spectrum_;
  Box slab_;
  std::vector<Array> tables_;  ///< for each axis, its lowest modes at every point
};

}  // namespace modejump
