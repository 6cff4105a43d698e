#include "solvers/problem/schedule.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace modejump {
namespace {

constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();

/// -1 before the first. Most tables are evenly spaced, so the row is guessed before it is sought.
Index last_row_by(const std::vector<double>& times, long double time) {
  const double share = (static_cast<double>(time) - times.front()) / (times.back() - times.front());
  if (share > 0 && share < 1) {
    const auto row = static_cast<std::size_t>(share * static_cast<double>(times.size() - 1) + 1e-6);
    if (row + 1 < times.size() && times[row] <= time && time < times[row + 1])
      return static_cast<Index>(row);
  }
  return std::upper_bound(times.begin(), times.end(), time) - times.begin() - 1;
}

}  // namespace

long double SineSchedule::turns(const Clock& clock, Instant instant) const {
  // fmod is exact, and so is splitting level * dt into a product and its rounding error.
  const auto reduced = [&](double time) -> long double { return std::fmod(time, period); };
  long double time = reduced(instant.time);
  if (clock.has_levels()) {
    const auto level = static_cast<double>(instant.level);
    const double product = level * clock.dt;
    time = reduced(clock.start) + reduced(product) + reduced(std::fma(level, clock.dt, -product));
  }
  return time / period - std::round(time / period);
}

double SineSchedule::angle(const Clock& clock, Instant instant) const {
  return static_cast<double>(2 * std::numbers::pi_v<long double> * turns(clock, instant) + phase);
}

std::optional<Level> TableSchedule::period_in_steps(const Clock& clock) const {
  if (!repeat || !clock.has_levels()) return std::nullopt;
  const double steps = std::round(period() / clock.dt);
  const double slack = rounding * (std::abs(times.front()) + std::abs(times.back()));
  if (steps < 1 || steps > limits::level || std::abs(steps * clock.dt - period()) > slack) {
    return std::nullopt;
  }
  return static_cast<Level>(steps);
}

TableSchedule::Position TableSchedule::locate(const Clock& clock, Instant instant) const {
  Position position;
  long double time = instant.time;
  double slack = rounding * std::abs(instant.time);
  if (clock.has_levels()) {
    Level level = instant.level;
    if (const auto steps = period_in_steps(clock)) {
      position.cycle = level / *steps;
      level %= *steps;
    }
    time = clock.start + static_cast<long double>(level) * clock.dt;
    slack = std::abs(clock.start) + level * clock.dt + (repeat ? std::abs(times.front()) : 0);
    slack = std::min(rounding * slack, clock.dt / 4);
  }
  if (repeat) {
    slack = std::min(slack, period() / 4);
    const long double cycles = std::floor((time + slack - times.front()) / period());
    position.cycle += static_cast<Index>(std::clamp(cycles, -4e18L, 4e18L));
    time -= cycles * period();
  }
  const auto rows = static_cast<Index>(times.size());
  position.row = last_row_by(times, time + slack);
  if (repeat) position.row = std::clamp<Index>(position.row, 0, rows - 2);
  position.since = time - times[std::max<Index>(position.row, 0)];
  // A level just short of its row stays on that row's line, but exact time must not run backwards.
  if (!clock.has_levels() && position.row >= 0) position.since = std::max(0.0L, position.since);
  return position;
}

double TableSchedule::slope(Index row) const {
  if (hold || row < 0 || row + 1 >= std::ssize(times) || times[row + 1] == times[row]) return 0;
  return (values[row + 1] - values[row]) / (times[row + 1] - times[row]);
}

double TableSchedule::value(const Position& position) const {
  return values[std::max<Index>(position.row, 0)] +
         slope(position.row) * static_cast<double>(position.since);
}

double schedule_value(const Schedule& schedule, const Clock& clock, Instant instant) {
  if (const auto* sine = std::get_if<SineSchedule>(&schedule)) {
    return std::sin(sine->angle(clock, instant));
  }
  if (const auto* exponential = std::get_if<ExponentialSchedule>(&schedule)) {
    return std::exp(exponential->rate * instant.time);
  }
  if (const auto* table = std::get_if<TableSchedule>(&schedule)) {
    return table->value(table->locate(clock, instant));
  }
  return 1;
}

double schedule_rate(const Schedule& schedule, const Clock& clock, Instant instant) {
  const double theta =
      clock.has_levels() ? clock.theta(std::max<Level>(instant.level - 1, 0)) : 0.5;
  const auto* table = std::get_if<TableSchedule>(&schedule);
  if (clock.has_levels() && (theta != 0.5 || table != nullptr)) {
    return scheme_rate(clock, instant,
                       [&](Instant at) { return schedule_value(schedule, clock, at); });
  }
  if (table != nullptr) return table->slope(table->locate(clock, instant).row);
  // The trapezoidal rule warps frequencies (Tustin).
  const double half = clock.dt / 2;
  if (const auto* sine = std::get_if<SineSchedule>(&schedule)) {
    const double frequency = 2 * std::numbers::pi / sine->period;
    return (clock.has_levels() ? std::tan(frequency * half) / half : frequency) *
           std::cos(sine->angle(clock, instant));
  }
  const auto* exponential = std::get_if<ExponentialSchedule>(&schedule);
  if (exponential == nullptr) return 0;
  return (clock.has_levels() ? std::tanh(exponential->rate * half) / half : exponential->rate) *
         schedule_value(schedule, clock, instant);
}

}  // namespace modejump
