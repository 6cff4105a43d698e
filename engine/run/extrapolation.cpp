#include "engine/run/extrapolation.hpp"

#include <algorithm>
#include <cmath>

namespace modejump {

Extrapolation extrapolate(std::span<const double> values, double noise, int best_order) {
  // Below this order the limit lies too far beyond the values to be trusted.
  constexpr double least_order = 0.5;
  const double best_gain = std::exp2(best_order);
  const double finest = values.back();
  const double last = finest - values.rbegin()[1];
  if (values.size() == 2) {
    // The order is assumed, so the error gets Roache's safety factor of 3.
    const double rest = last / (best_gain - 1);
    return {.limit = finest + rest, .error = 3 * std::abs(rest)};
  }
  const double before = values.rbegin()[1] - values.rbegin()[2];
  const double largest = std::max(std::abs(before), std::abs(last));
  if (largest <= noise) return {.limit = finest, .error = largest};

  const double gain = before / last;
  if (!std::isfinite(gain) || gain <= 0) return {};
  const double order = std::log2(gain);
  if (order < least_order) return {.order = order};
  // A faster fall than the discretisation's may be luck, and earns no smaller error.
  const double trusted = std::min(gain, best_gain);
  return {order, finest + last / (gain - 1), std::abs(before) / (trusted * (trusted - 1))};
}

}  // namespace modejump
