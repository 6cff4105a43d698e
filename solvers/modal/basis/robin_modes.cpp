#include "solvers/modal/basis/robin_modes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace modejump {

RobinModes::RobinModes(const Axis& axis) : axis_(axis) {
  const RobinRoots roots(axis);
  waves_.resize(roots.waves());
#pragma omp parallel for if (waves() >= 2048)
  for (Index mode = 0; mode < waves(); ++mode) waves_[mode] = roots.wave(mode);
  for (Index mode = waves(); mode < axis.unknowns(); ++mode) {
    top_modes_.push_back(tabulate(roots.top_mode(mode)));
  }
}

double RobinModes::memory(const Axis& axis) {
  const Index waves = RobinRoots(axis).waves();
  return static_cast<double>(sizeof(RobinWave) * waves +
                             sizeof(double) * (axis.unknowns() - waves) * axis.points());
}

RobinModes::Tabulated RobinModes::tabulate(const RobinTopMode& mode) const {
  Array values(axis_.points());
#pragma omp parallel for if (values.size() >= parallel_threshold)
  for (Index j = 0; j < values.size(); ++j) values[j] = (j % 2 == 0 ? 1 : -1) * mode.envelope(j);
  double peak = 0;
  for (Index j = 0; j < values.size(); ++j) peak = std::max(peak, std::abs(values[j]));
  long double norm = 0;
  for (Index j = 0; j < values.size(); ++j) {
    values[j] /= peak;
    norm += axis_.weight(j) * values[j] * values[j];
  }
  return {mode.eigenvalue, static_cast<double>(norm), std::move(values)};
}

Index RobinModes::half_cells_to(Index point) const {
  return 2 * point + (axis_.centering == Centering::cell ? 1 : 0);
}

double RobinModes::value(Index mode, Index point) const {
  if (mode >= waves()) return top_modes_[mode - waves()].values[point];
  // From the nearer wall, in half cells, with whole half-turns taken out in integers.
  const Index length = 2 * axis_.cells;
  const Index from_low = half_cells_to(point);
  const int side = 2 * from_low > length ? 1 : 0;
  const Index distance = side == 0 ? from_low : length - from_low;
  const Index half_turns = mode * distance / length;
  const RobinWave& wave = waves_[mode];
  const double rest =
      (std::numbers::pi * (mode * distance % length) + wave.surplus * distance) / length;
  const double value = std::sin(rest + wave.phase[side]);
  return (half_turns + side * mode) % 2 == 0 ? value : -value;
}

long double RobinModes::angle(Index mode, Index point) const {
  const Index length = 2 * axis_.cells;
  const Index distance = half_cells_to(point);
  const long double uniform = std::numbers::pi_v<long double> * (mode * distance % (2 * length));
  const long double extra = waves_[mode].surplus;
  return (uniform + extra * distance) / length + waves_[mode].phase[0];
}

}  // namespace modejump
