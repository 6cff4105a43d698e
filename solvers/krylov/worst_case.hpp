// How wrong a RitzSpace's f(B) v can be.
//
// The approximation is r(B) v, where the rational function r interpolates f at the k values
// theta_j. An eigenvector with the eigenvalue x can hold only so much of v without having shown in
// the space. That much times |f(x) - r(x)| is
//   E(x) = |sum of c_j a_j (f(x) - f(theta_j)) / (x - theta_j)| / length of c_j / (x - theta_j)
// with the residuals c_j. The error's length is at most sqrt(k) times the largest E over B's
// spectrum.
// All of it may sit on one of the N points. With another factor sqrt(N), the bound over the
// answer's length also covers the largest error over the largest value.
#pragma once

#include <optional>

#include "solvers/krylov/ritz_space.hpp"

namespace modejump {

/// Where the spectrum can begin.
struct LowEnd {
  double bound = 0;               ///< no eigenvalue is below this
  std::optional<double> witness;  ///< and one is not above this
};

/// Narrows `end` with the space of a random vector, which holds some of every eigenvector.
LowEnd narrowed(LowEnd end, const RitzSpace& random, Index coordinates);

struct Assessment {
  Vector coefficients;          ///< f(theta_j) a_j
  double size = 0;              ///< their length
  double greatest = 0;          ///< the length of v times the largest |f| at a known eigenvalue
  double truncation = 0;        ///< the bound above
  double rounding = 0;          ///< what no further solve can remove
  double drift = 0;             ///< the part of that from errors in the theta_j
  double worst_eigenvalue = 0;  ///< where E is largest
  /// Whether the bound is inflated by what f does below every eigenvalue found so far.
  bool fears_low_end = false;
};

/// Holds what does not depend on f, so that one more function costs no work on the grid.
class WorstCase {
 public:
  /// Valid until the space is extended.
  WorstCase(const RitzSpace& space, const Operator& op, LowEnd low_end);

  /// Where `assess` needs f.
  const Vector& eigenvalues() const { return eigenvalues_; }
  Assessment assess(std::span<const double> f) const;

 private:
  const RitzSpace& space_;
  const Operator& operator_;
  /// The theta_j, then each moved by its error, then the lowest eigenvalue known, then samples.
  Vector eigenvalues_;
  std::vector<Vector> weights_;  ///< of each f(x) - f(theta_j) in E, by sample
};

}  // namespace modejump
