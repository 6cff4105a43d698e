// The waves of a Robin axis in terms of a periodic sum on twice as many points: a non-uniform FFT
// (Dutt and Rokhlin, "Fast Fourier transforms for nonequispaced data", 1993).
//
// Spreading a frequency over its neighbours on a uniform grid, with a window's weights, multiplies
// the wave by the window's Fourier transform. On the middle half of the period that can be divided
// out again. The window is Kaiser and Bessel's, wide enough that aliases stay below rounding.
#pragma once

#include <array>

#include "solvers/modal/basis/robin_modes.hpp"

namespace modejump {

class Gridding {
 public:
  /// The frequencies that one wave is spread over. An axis must have more cells than this.
  static constexpr Index window = 18;

  /// Terms 2 m and 2 m + 1 are the cosine and the sine of frequency m, for m up to period / 2.
  struct Footprint {
    Index first_term = 0;  ///< it never falls from one wave to the next
    std::array<double, 2 * window> weights{};
  };

  /// The modes must outlive this.
  explicit Gridding(const RobinModes& modes);

  static Index period_of(const Axis& axis);
  Index period() const { return period_; }

  /// A wave at `point` is correction(point) times the sum of these terms at place(point).
  Footprint footprint(Index wave) const;
  Index place(Index point) const { return point - centre_ + (point < centre_ ? period_ : 0); }
  double correction(Index point) const;

 private:
  const RobinModes* modes_;
  Index period_;
  Index centre_;
};

}  // namespace modejump
