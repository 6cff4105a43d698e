// Materials that vary along one axis. Transforms across the other axes leave, for each of their
// modes with its eigenvalue mu, one ladder: M u' + (K + mu C) u = V f.
#pragma once

#include <span>
#include <vector>

#include "solvers/modal/basis/ladder.hpp"
#include "solvers/modal/basis/spectrum.hpp"
#include "solvers/problem/body/body.hpp"

namespace modejump {

/// The unknowns along the stack's axis that belong to one lateral mode.
struct LateralMode {
  double eigenvalue = 0;
  Index offset = 0;  ///< of the first, in an array of coefficients
};

struct Stack {
  /// `along` is the view's axis. C is made of the conductivities along `across`.
  Stack(const Body& body, const Axis& along, int number, int across);

  Index size() const { return ladder.size(); }
  Ladder ladder_at(double mu) const;
  /// Those of this process, in the order of the array.
  std::vector<LateralMode> lateral_modes(const Spectrum& spectrum) const;

  /// Replaces f by the steady u. A ladder that floats gets the mean 0, and its mean f is returned.
  double solve_steady(const Spectrum& spectrum, std::span<double> f) const;
  /// One forward or backward Euler step of this length.
  void step_explicitly(const Spectrum& spectrum, double dt, const double* f, double* u) const;
  void step_implicitly(const Spectrum& spectrum, double dt, const double* f, double* u) const;

  int axis;
  Ladder ladder;                ///< M, and K with the losses
  std::vector<double> volume;   ///< V
  std::vector<double> lateral;  ///< C
};

}  // namespace modejump
