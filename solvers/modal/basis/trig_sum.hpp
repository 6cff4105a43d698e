// y[j] = sum over k of x[k] wave(pi point(j) mode(k) / cells): every sine and cosine transform.
// These are plain sums, with no factor 2 and no half weights at the ends. j and k count from 0.
#pragma once

#include <array>

#include "solvers/problem/box.hpp"

namespace modejump {

/// sin(pi p / q) and cos(pi p / q) to rounding, however large p is.
double sin_pi(Index p, Index q);
inline double cos_pi(Index p, Index q) { return sin_pi(q - 2 * (p % (2 * q)), 2 * q); }

/// Each to the rounding of a double, even near its zeros, and far faster than in extended
/// precision.
std::array<long double, 2> sine_and_cosine(long double angle);

/// Periodic modes come in the order 1, cos, sin, cos, sin, ... of rising frequency.
enum class Wave { sine, cosine, periodic };

struct TrigSum {
  Wave wave = Wave::sine;
  Index cells = 1;
  bool half_points = false;  ///< point(j) = j + 1/2; otherwise j, or j + 1 for sines
  bool half_modes = false;   ///< likewise for mode(k)

  bool operator==(const TrigSum&) const = default;

  /// The number of points, and of modes.
  Index size() const {
    if (wave == Wave::periodic || half_points || half_modes) return cells;
    return wave == Wave::sine ? cells - 1 : cells + 1;
  }
  Index twice_point(Index j) const { return twice(j, half_points); }
  Index twice_mode(Index k) const {
    return wave == Wave::periodic ? (k + 1) / 2 * 4 : twice(k, half_modes);
  }
  bool is_sine(Index k) const {
    return wave == Wave::periodic ? k > 0 && k % 2 == 0 : wave == Wave::sine;
  }
  /// The angle of term k at point j, in units of pi / (4 cells), in [0, 8 cells).
  Index angle(Index k, Index j) const {
    return (twice_point(j) * twice_mode(k) + (is_sine(k) ? 0 : 2 * cells)) % (8 * cells);
  }
  double term(Index k, Index j) const { return sin_pi(angle(k, j), 4 * cells); }
  /// Points and modes exchanged. Not for periodic sums.
  TrigSum transposed() const { return {wave, cells, half_modes, half_points}; }

 private:
  Index twice(Index i, bool half) const { return 2 * i + (half ? 1 : wave == Wave::sine ? 2 : 0); }
};

}  // namespace modejump
