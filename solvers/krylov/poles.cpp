#include "solvers/krylov/poles.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solvers/time/response.hpp"

namespace modejump {
namespace {

constexpr double e_foldings = 10;

/// The distance of the pole for the last change in a schedule.
double fastest_change(const Schedule& schedule, const Clock& clock, Instant instant) {
  if (const auto* sine = std::get_if<SineSchedule>(&schedule)) {
    return 2 * std::numbers::pi / sine->period;
  }
  if (const auto* exponential = std::get_if<ExponentialSchedule>(&schedule)) {
    return std::abs(exponential->rate);
  }
  const auto* table = std::get_if<TableSchedule>(&schedule);
  if (table == nullptr || table->times.size() < 2) return 0;
  const TableSchedule::Position position = table->locate(clock, instant);
  if (position.row < 0) return 0;
  auto since = static_cast<double>(position.since);
  // On a row, the last change that has had time to act is that of a row before.
  for (Index row = position.row, left = 3; left > 0 && !(since > clock.dt / 2); --left, --row) {
    if (row == 0 && !table->repeat) return 0;
    if (row == 0) row = std::ssize(table->times) - 1;
    since += table->times[row] - table->times[row - 1];
  }
  return e_foldings / since;
}

/// Crank-Nicolson and forward Euler keep the stiffest modes alive, with alternating signs. Their
/// amplitude is about exp(-4 n / (x dt)), or exp(-n (2 - x dt)).
std::optional<double> ringing_pole(Resolvent& resolvent, const Clock& clock, Instant instant,
                                   double slowest, bool renewed) {
  const double top = resolvent.highest();
  if (!clock.has_levels() || clock.theta(instant.level - 1) == 1 || top * clock.dt <= 1) {
    return std::nullopt;
  }
  double ringing = 0;
  for (double x = top; x * clock.dt > 1; x /= 4) {
    ringing = std::max(ringing, std::abs(free_response(clock, x, instant)));
  }
  const double smooth = std::abs(free_response(clock, slowest, instant));
  if (!renewed && ringing <= 1e-20 * smooth) return std::nullopt;
  const auto steps = static_cast<double>(instant.level - clock.damped_until(instant.level));
  if (clock.scheme == Scheme::forward_euler) {
    return resolvent.pole_above(e_foldings / (steps * clock.dt));
  }
  const double reciprocal = 1 / top - e_foldings * clock.dt / (4 * steps);
  if (reciprocal > 0) return resolvent.pole_above(1 / reciprocal - top);
  return resolvent.pole_below(1 / std::abs(reciprocal), 0);
}

}  // namespace

Vector poles_for(Resolvent& resolvent, const Schedule* schedule, Instant instant, double slowest) {
  const Clock& clock = *resolvent.model().problem().clock;
  const double alike = (slowest - resolvent.lowest()) / 2;
  double slow =
      e_foldings / (clock.has_levels() ? instant.level * clock.dt : instant.time - clock.start);
  // After a few steps the response is a rational function of low degree, with the scheme's own
  // pole.
  const double own = resolvent.lowest() + 1 / (clock.theta(0) * clock.dt);
  if (clock.has_levels() && instant.level <= e_foldings && clock.theta(0) > 0 && own > 0) {
    return {resolvent.pole_below(own, 0)};
  }

  const bool varies = schedule != nullptr && !is_constant(*schedule);
  const bool renewed = varies && std::holds_alternative<TableSchedule>(*schedule);
  double fast = varies ? fastest_change(*schedule, clock, instant) : 0;
  if (clock.has_levels()) fast = std::min(fast, 2 / clock.dt);
  const auto ringing = ringing_pole(resolvent, clock, instant, slowest, renewed);
  const double width = resolvent.highest() - resolvent.lowest();
  if (ringing && varies) fast = std::max(fast, *ringing < 0 ? -*ringing : width);
  fast = std::min(fast, width);

  Vector poles{resolvent.pole_below(slow, alike)};
  const auto add = [&](double pole) {
    if (std::count(poles.begin(), poles.end(), pole) == 0) poles.push_back(pole);
  };
  constexpr double spacing = 30;
  slow = std::max(slow, alike);
  for (double distance = slow;;) {
    distance = std::max(distance, resolvent.lowest() - poles.back());
    if (!(distance * std::sqrt(spacing) < fast)) break;
    distance = std::min(spacing * distance, fast);
    add(resolvent.pole_below(distance, alike));
  }
  if (ringing) add(*ringing);
  return poles;
}

}  // namespace modejump
