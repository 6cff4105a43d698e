#include "solvers/modal/basis/trig_sum.hpp"

#include <cmath>
#include <numbers>

namespace modejump {

double sin_pi(Index p, Index q) {
  // Reduce in integers, where it is exact, to an angle of at most pi / 4.
  p %= 2 * q;
  if (p < 0) p += 2 * q;
  const double sign = p > q ? -1 : 1;
  if (p >= q) p -= q;
  if (2 * p > q) p = q - p;
  if (4 * p > q) return sign * std::cos(std::numbers::pi * (q - 2 * p) / (2 * q));
  return sign * std::sin(std::numbers::pi * p / q);
}

std::array<long double, 2> sine_and_cosine(long double angle) {
  const auto rounded = static_cast<double>(angle);
  const double sine = std::sin(rounded);
  const double cosine = std::cos(rounded);
  return {sine + cosine * (angle - rounded), cosine - sine * (angle - rounded)};
}

}  // namespace modejump
