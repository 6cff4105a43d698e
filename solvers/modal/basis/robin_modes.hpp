// The eigenpairs of one axis with a Robin wall, each in closed form from one scalar root.
//
// With gamma = beta h (0 on a Neumann wall, infinite on a Dirichlet one), a mode is
// cos(omega s - theta) at s cells from either wall, where tan(theta) = gamma / sin(omega) under
// node centring and gamma / (2 tan(omega / 2)) under cell centring. The two descriptions agree when
// omega cells = k pi + theta_low + theta_high. Unlike a general eigensolver, this gives small
// eigenvalues and their vectors to rounding.
//
// Node centring has up to two more modes, with eigenvalues above 4 / h^2, that cling to the walls.
#pragma once

#include <array>
#include <vector>

#include "solvers/problem/grid.hpp"

namespace modejump {

class RobinModes {
 public:
  explicit RobinModes(const Axis& axis);

  /// Modes count from 0 in rising order. No value exceeds 1 in magnitude.
  double eigenvalue(Index mode) const { return eigenvalues_[mode]; }
  double value(Index mode, Index point) const;
  /// The weighted sum of squares over the points.
  double norm(Index mode) const { return norms_[mode]; }

 private:
  struct Wave {
    double surplus = 0;             ///< omega cells - k pi
    std::array<double, 2> phase{};  ///< pi / 2 - theta, which stays accurate on a stiff wall
  };

  void find_wave(Index mode);
  void add_top_mode(long double eigenvalue, const std::vector<long double>& envelope);
  void add_last_wave();
  void add_wall_mode(bool highest);

  Axis axis_;
  std::array<long double, 2> gamma_{};
  std::vector<Wave> waves_;
  std::vector<std::vector<double>> top_modes_;
  std::vector<double> eigenvalues_;
  std::vector<double> norms_;
};

}  // namespace modejump
