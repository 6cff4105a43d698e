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
  Vector coefficients;    ///< f(theta_j) a_j
  double size = 0;        ///< their length
  double greatest = 0;    ///< the length of v times the largest |f| at a known eigenvalue
  double truncation = 0;  ///< the bound above
  double rounding = 0;    ///< what no further solve can remove
  double drift = 0;       ///< the part of that from errors in the theta_j
  /// The error in f itself, which is the modal jump's too: a schedule that passes through 0 keeps
  /// the rounding error of its peak.
  double noise = 0;
  double worst_eigenvalue = 0;  ///< where E is largest
  /// Whether the bound is inflated by what f does below every eigenvalue found so far.
  bool fears_low_end = false;
};

/// Holds what does not depend on f, so that one more function costs no work on the grid.
class WorstCase {
 public:
  /// Valid until the space changes. With `noisy`, f may lose digits by cancellation.
  WorstCase(const RitzSpace& space, const Operator& op, LowEnd low_end, bool noisy);

  /// Where `assess` needs f.
  const Vector& eigenvalues() const { return eigenvalues_; }
  Assessment assess(std::span<const double> f) const;

 private:
  /// The rounding error of f near each theta_j.
  Vector noise_of(std::span<const double> f) const;

  const RitzSpace& space_;
  const Operator& operator_;
  bool noisy_;
  Vector nudges_;  ///< at least the errors of the theta_j
  /// The theta_j, then each nudged up, then down, then the lowest eigenvalue known, then samples.
  Vector eigenvalues_;
  std::vector<Vector> weights_;  ///< of each f(x) - f(theta_j) in E, by sample
};

}  // namespace modejump
