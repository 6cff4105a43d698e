#include "solvers/time/delivery.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "solvers/time/response.hpp"

namespace modejump {
namespace {

/// Of a table and of its magnitude, from its first row to `time`, which may lie before that.
std::array<double, 2> integrals_until(const TableSchedule& table, double time) {
  const std::vector<double>& times = table.times;
  std::array<double, 2> sums{};
  const auto add = [&](double length, double first, double last) {
    sums[0] += length * (first + last) / 2;
    sums[1] += length * (std::abs(first) + std::abs(last)) / 2;
  };
  const auto add_rows = [&](double end, double repeats) {
    for (Index row = 0; row + 1 < std::ssize(times) && times[row] < end && repeats != 0; ++row) {
      const double length = std::min(times[row + 1], end) - times[row];
      add(repeats * length, table.values[row], table.values[row] + table.slope(row) * length);
    }
  };
  const double periods = table.repeat ? std::floor((time - times[0]) / table.period()) : 0;
  time -= periods * table.period();
  add_rows(times.back(), periods);
  add_rows(time, 1);
  add(std::min(time - times[0], 0.0), table.values[0], table.values[0]);
  add(std::max(time - times.back(), 0.0), table.values.back(), table.values.back());
  return sums;
}

}  // namespace

Delivery delivery_of(const Schedule& schedule, const Clock& clock, Level last) {
  const auto* table = std::get_if<TableSchedule>(&schedule);
  if (walks_every_period(schedule, clock)) {
    constexpr double periods = 1000;
    const double steps = std::max(1e4, periods * table->period() / clock.dt);
    last = static_cast<Level>(std::min<double>(last, steps));
  }
  // A mode with the rate 0 integrates its load.
  const Instant end = clock.at(last);
  Delivery delivery{end.time, ForcedResponse(clock, schedule, {0.0}).at(end)[0]};
  if (table != nullptr) {
    const std::array ends{integrals_until(*table, clock.start), integrals_until(*table, end.time)};
    delivery.exact = ends[1][0] - ends[0][0];
    delivery.gross = ends[1][1] - ends[0][1];
    return delivery;
  }
  delivery.exact =
      ForcedResponse({Scheme::exact, 0, clock.start}, schedule, {0.0}).at({0, end.time})[0];
  delivery.gross = std::abs(delivery.exact);
  if (const auto* sine = std::get_if<SineSchedule>(&schedule)) {
    const double time = end.time - clock.start;
    const double mean = std::min(2 / std::numbers::pi, std::numbers::pi / 2 * time / sine->period);
    delivery.gross = std::max(delivery.gross, time * mean);
  }
  return delivery;
}

}  // namespace modejump
