// The eigenvalues of one axis with a Robin wall, each from one scalar root.
//
// With gamma = beta h (0 on a Neumann wall, infinite on a Dirichlet one), a mode is
// cos(omega s - theta) at s cells from either wall, where tan(theta) = gamma / sin(omega) under
// node centring and gamma / (2 tan(omega / 2)) under cell centring. The two descriptions agree when
// omega cells = k pi + theta_low + theta_high. Unlike a general eigensolver, this gives small
// eigenvalues and their vectors to rounding.
//
// Node centring has up to two more modes, the top ones. They may have eigenvalues above 4 / h^2,
// and then cling to the walls.
#pragma once

#include <array>
#include <functional>

#include "solvers/problem/grid.hpp"

namespace modejump {

struct RobinWave {
  double surplus = 0;             ///< omega cells - k pi
  std::array<double, 2> phase{};  ///< pi / 2 - theta, which stays accurate on a stiff wall
  double eigenvalue = 0;
  double norm = 0;  ///< the weighted sum of squares over the points
};

struct RobinTopMode {
  double eigenvalue = 0;
  std::function<double(Index)> envelope;  ///< at point j the mode is (-1)^j times this
};

/// Holds no table: every call finds its root. Modes count from 0 in rising order.
class RobinRoots {
 public:
  explicit RobinRoots(const Axis& axis);

  /// The modes below this one are waves, and the rest are top modes.
  Index waves() const { return node_ ? cells_ - 1 : cells_; }
  RobinWave wave(Index mode) const;
  RobinTopMode top_mode(Index mode) const;
  double eigenvalue(Index mode) const {
    return mode < waves() ? wave(mode).eigenvalue : top_mode(mode).eigenvalue;
  }

 private:
  using Real = long double;

  /// Of omega / 2.
  struct HalfAngle {
    Real sine;
    Real cosine;
  };

  /// gamma / tan(theta)
  Real slope(HalfAngle half) const;
  RobinWave wave_at(Real surplus, HalfAngle half, std::array<double, 2> phase) const;
  RobinWave inner_wave(Index mode) const;
  RobinWave outer_wave(Index mode) const;
  RobinTopMode last_wave() const;
  RobinTopMode wall_mode(bool highest) const;

  Index cells_;
  bool node_;
  Real spacing_;
  std::array<Real, 2> gamma_{};
};

}  // namespace modejump
