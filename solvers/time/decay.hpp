// Closed forms for one mode, du/dt + rate u = s(t), over a stretch of equal steps or of exact time.
//
// A stretch's length counts steps, or is a time under the exact scheme. The factor per step is
// g = (1 - (1 - theta) z) / (1 + theta z) with z = rate dt. It is kept as a logarithm and a sign,
// so that g^n and 1 - g^n keep their digits for any n.
#pragma once

#include <complex>

#include "solvers/problem/clock.hpp"

namespace modejump {

/// exp(growth + 2 pi i turns): how much a forcing changes over a step, or over a unit of time.
struct Exponent {
  double growth = 0;
  long double turns = 0;
};

class Decay {
 public:
  /// For the steps from `level` on, as long as theta stays the same.
  Decay(const Clock& clock, Level level, double rate);

  /// g^length
  double power(double length) const;
  /// What the stretch leaves, from u = 0, when the forcing of every step is 1.
  double constant(double length) const;
  /// The same when the forcing of step j is j; under the exact scheme, when s(t) = t.
  double ramp(double length) const;
  /// The same when s goes exponentially from `first` to `last`. `total_turns` is length times the
  /// exponent's turns, less any whole number.
  std::complex<double> exponential(double length, Exponent exponent, long double total_turns,
                                   std::complex<double> first, std::complex<double> last) const;

 private:
  bool flips(double length) const;

  double rate_;
  bool discrete_;
  double theta_ = 0;
  double unit_ = 1;    ///< the time in a length of 1
  double weight_ = 1;  ///< of the forcing in one step: dt / (1 + theta z)
  double log_;         ///< of |g|
  bool negative_ = false;
};

}  // namespace modejump
