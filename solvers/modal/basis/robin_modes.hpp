// The eigenpairs of one axis with a Robin wall, from the roots of robin_roots.hpp.
#pragma once

#include <array>
#include <vector>

#include "solvers/modal/basis/robin_roots.hpp"
#include "solvers/problem/array.hpp"

namespace modejump {

class RobinModes {
 public:
  explicit RobinModes(const Axis& axis);

  /// The bytes held.
  static double memory(const Axis& axis);

  const Axis& axis() const { return axis_; }
  /// Modes count from 0 in rising order. No value exceeds 1 in magnitude.
  double eigenvalue(Index mode) const {
    return mode < waves() ? waves_[mode].eigenvalue : top_modes_[mode - waves()].eigenvalue;
  }
  double value(Index mode, Index point) const;
  /// The weighted sum of squares over the points.
  double norm(Index mode) const {
    return mode < waves() ? waves_[mode].norm : top_modes_[mode - waves()].norm;
  }

  /// The modes below this one are sines, whose angle grows by (pi mode + surplus) / cells a point.
  Index waves() const { return std::ssize(waves_); }
  double surplus(Index mode) const { return waves_[mode].surplus; }
  /// A wave's angle at a point, less whole turns.
  long double angle(Index mode, Index point) const;

 private:
  struct Tabulated {
    double eigenvalue = 0;
    double norm = 0;
    Array values;
  };

  Tabulated tabulate(const RobinTopMode& mode) const;
  Index half_cells_to(Index point) const;

  Axis axis_;
  std::vector<RobinWave> waves_;
  std::vector<Tabulated> top_modes_;
};

}  // namespace modejump
