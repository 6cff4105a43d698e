// The time discretisation. With theta = 1, 1/2 or 0, one step is
//   (m + theta dt P) u[n+1] = (m - (1 - theta) dt P) u[n] + dt (theta F[n+1] + (1 - theta) F[n]).
#pragma once

#include <algorithm>
#include <cmath>
#include <compare>
#include <cstdint>

namespace modejump {

using Level = std::int64_t;

enum class Scheme { backward_euler, crank_nicolson, forward_euler, exact, adaptive };

/// As case files and results spell it.
constexpr const char* scheme_name(Scheme scheme) {
  switch (scheme) {
    case Scheme::backward_euler:
      return "backward-euler";
    case Scheme::crank_nicolson:
      return "crank-nicolson";
    case Scheme::forward_euler:
      return "forward-euler";
    case Scheme::adaptive:
      return "adaptive";
    case Scheme::exact:
      break;
  }
  return "exact";
}

/// A moment of a run. The level is 0 under a scheme without levels and in a steady problem.
struct Instant {
  Level level = 0;
  double time = 0;

  friend bool operator==(const Instant&, const Instant&) = default;
  friend bool operator<(const Instant& a, const Instant& b) {
    return a.level != b.level ? a.level < b.level : a.time < b.time;
  }
};

struct Clock {
  Scheme scheme = Scheme::backward_euler;
  double dt = 0;  ///< 0 without levels
  double start = 0;
  Level damped_steps = 0;  ///< Crank-Nicolson takes this many first steps by backward Euler

  bool has_levels() const { return scheme != Scheme::exact && scheme != Scheme::adaptive; }
  Instant at(Level level) const { return {level, std::fma(static_cast<double>(level), dt, start)}; }
  Instant first() const { return {0, start}; }

  /// How many of the steps up to `level` are damped ones.
  Level damped_until(Level level) const {
    return scheme == Scheme::crank_nicolson ? std::min(level, damped_steps) : 0;
  }
  /// Theta of the step that leaves `level`.
  double theta(Level level) const {
    if (scheme == Scheme::forward_euler) return 0;
    return scheme == Scheme::crank_nicolson && level >= damped_steps ? 0.5 : 1;
  }
};

/// The difference quotient of `value(instant)` that goes with the scheme at a level: backward,
/// central or forward.
template <class Value>
double scheme_rate(const Clock& clock, Instant instant, Value value) {
  if (!clock.has_levels()) {
    const double elapsed = instant.time - clock.start;
    const double reach =
        std::max(elapsed > 0 ? 1e-6 * elapsed : 1e-8, 1e-10 * std::abs(instant.time));
    const Instant early{0, std::max(clock.start, instant.time - reach)};
    const Instant late{0, instant.time + reach};
    return (value(late) - value(early)) / (late.time - early.time);
  }
  const double theta = instant.level == 0 ? 0 : clock.theta(instant.level - 1);
  const Level before = instant.level - (theta > 0 ? 1 : 0);
  const Level after = instant.level + (theta < 1 ? 1 : 0);
  return (value(clock.at(after)) - value(clock.at(before))) / ((after - before) * clock.dt);
}

}  // namespace modejump
