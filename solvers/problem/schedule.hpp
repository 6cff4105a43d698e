// A factor in time on a source or on boundary data.
#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "solvers/problem/box.hpp"
#include "solvers/problem/clock.hpp"

namespace modejump {

/// Always 1.
struct ConstantSchedule {
  bool operator==(const ConstantSchedule&) const = default;
};

/// sin(2 pi t / period + phase)
struct SineSchedule {
  double period = 1;
  double phase = 0;

  /// t / period less the nearest whole number: accurate however many periods have passed.
  long double turns(const Clock& clock, Instant instant) const;
  /// The argument of the sine, less whole turns.
  double angle(const Clock& clock, Instant instant) const;
  bool operator==(const SineSchedule&) const = default;
};

/// exp(rate t)
struct ExponentialSchedule {
  double rate = 0;
  bool operator==(const ExponentialSchedule&) const = default;
};

/// Values at times, constant beyond the ends or repeated with the period last - first time.
/// At a jump the later value holds, and an instant within rounding of a row's time is on that row.
struct TableSchedule {
  std::vector<double> times;  ///< at least one; never decreasing; a repeated time is a jump
  std::vector<double> values;
  bool hold = false;    ///< keep each value until the next row instead of interpolating
  bool repeat = false;  ///< needs a positive period

  struct Position {
    Index cycle = 0;        ///< whole periods since the first row
    Index row = 0;          ///< the last row reached; -1 before the first
    long double since = 0;  ///< the time since that row
  };

  double period() const { return times.back() - times.front(); }
  /// The period of a repeating table in steps, if that is a whole number.
  std::optional<Level> period_in_steps(const Clock& clock) const;
  Position locate(const Clock& clock, Instant instant) const;
  double slope(Index row) const;
  double value(const Position& position) const;
  bool operator==(const TableSchedule&) const = default;
};

using Schedule = std::variant<ConstantSchedule, SineSchedule, ExponentialSchedule, TableSchedule>;

inline bool is_constant(const Schedule& schedule) {
  return std::holds_alternative<ConstantSchedule>(schedule);
}

double schedule_value(const Schedule& schedule, const Clock& clock, Instant instant);
/// Its derivative in time, as the scheme sees it: the step's weighted mean of this is the change
/// over the step. Crank-Nicolson at a table's corner has no such value, and gets the mean slope.
double schedule_rate(const Schedule& schedule, const Clock& clock, Instant instant);

}  // namespace modejump
