#include "engine/run/rounding_bound.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace modejump {

RoundingBound::RoundingBound(const Problem& problem, const Route& jump)
    : problem_(&problem), jump_(&jump), bounds_(jump.bounds()) {}

void RoundingBound::note(Level level, double size) {
  while (!peaks_.empty() && peaks_.back().size <= size) peaks_.pop_back();
  if (peaks_.empty() || peaks_.back().size > 2 * size) peaks_.push_back({level, size});
  peaks_.back().level = level;
}

double RoundingBound::share(double steps) const {
  const double projection = jump_->approximates() ? 10 * problem_->tolerance : 0;
  return projection + 16 * epsilon * (64 + bounds_.condition * steps);
}

double RoundingBound::faded_peak(Level level) const {
  const Clock& clock = *problem_->clock;
  const double theta = clock.theta(level - 1);
  const auto gain = [&](double rate) {
    const double z = rate * clock.dt;
    return std::abs((1 - (1 - theta) * z) / (1 + theta * z));
  };
  const double slowest =
      bounds_.lowest > 0 ? std::max(gain(bounds_.lowest), gain(bounds_.highest)) : 1;
  // A load that passes through zero leaves the rounding of the level before.
  const Level delay = problem_->loads().empty() ? 0 : 1;
  double largest = 0;
  for (const Peak& peak : peaks_) {
    const Level steps = std::max<Level>(0, level - delay - peak.level);
    largest = std::max(largest, peak.size * std::pow(std::min(slowest, 1.0), steps));
  }
  return largest;
}

double RoundingBound::at(Level level, double size, const Poll& poll) {
  note(level, size);
  const auto& clock = problem_->clock;
  double remembered = 1;
  if (clock) {
    const double z = bounds_.lowest * clock->dt;
    // Only backward Euler forgets its stiff modes.
    const bool forgets = z > 0 && clock->scheme == Scheme::backward_euler;
    remembered = forgets ? std::min<double>(level, 1 + 1 / z) : level;
  }
  blunt_ = share(remembered) > 1e-3;
  undecayed_ = peaks_.front().size * share(remembered);
  if (!clock || level == 0) return undecayed_;

  if (faded_peak(level) > 4 * size && !std::exchange(knows_lowest_, true)) {
    bounds_.lowest = jump_->slowest_rate(level * clock->dt, poll);
  }
  // Stepping flushes subnormal numbers to zero.
  constexpr double underflow = 1e10 * std::numeric_limits<double>::min();
  const double faded = faded_peak(level);
  const double bound = std::min(undecayed_, faded * share(level) + underflow);
  if (!swamped_ && problem_->loads().empty() && faded > 100 * size &&
      bound > 1e-6 * size + 2 * underflow) {
    swamped_ = level;
  }
  return bound;
}

}  // namespace modejump
