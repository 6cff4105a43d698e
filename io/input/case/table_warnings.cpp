// Tables that are valid, but are unlikely to say what their user means.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "io/input/case/sections.hpp"
#include "io/input/case/tables.hpp"

namespace modejump::input {
namespace {

/// Rows of nines, what loggers write out of range, the ends of 16 bits, and netCDF's 9.97e36.
bool is_usual_marker(double value) {
  const double size = std::abs(value);
  if (size < 99) return false;
  if (size >= 1e20 || size == 6999 || size == 7999 || value == -7777 || value == -8888 ||
      value == -888.88 || size == 32767 || value == -32768 || value == 65535) {
    return true;
  }
  // Nines from the front: 99.9, 999, 9999.99
  const double gap = std::pow(10, std::ceil(std::log10(size))) - size;
  for (const double last_digit : {1.0, 0.1, 0.01, 0.001}) {
    if (std::abs(gap / last_digit - 1) < 1e-3) return value != 99;
  }
  return false;
}

void warn_of_gap_markers(const Entry& file, const std::vector<double>& values) {
  constexpr std::size_t most_markers = 16;
  std::map<double, Index> markers;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const double value : values) {
    if (is_usual_marker(value)) {
      ++markers[value];
      if (markers.size() > most_markers) return;  // the data themselves are that large
    } else {
      low = std::min(low, value);
      high = std::max(high, value);
    }
  }
  for (const auto& [marker, count] : markers) {
    // A load that is either off or at 999 has no gaps.
    const bool stands_apart = marker < 0 ? low - marker > high - low
                                         : (high > low || (high != 0 && marker >= 9999)) &&
                                               marker - high > (high - low) / 2;
    if (!stands_apart ||
        (std::abs(marker) >= 1e20 && std::abs(marker) < 1e6 * std::max(high, -low)))
      continue;
    file.warn(fmt::format(
        "{0} in {1} of the rows looks like a gap marker{2}; add missing = {0} to skip "
        "those rows, or missing = [] if it is a reading",
        marker, count,
        low <= high ? fmt::format(", since the others lie from {} to {}", low, high) : ""));
  }
}

}  // namespace

void warn_of_suspect_rows(const Entry& schedule, const TableSchedule& table) {
  const Entry file = *schedule.find("file");
  const auto missing = schedule.find("missing");
  if (!missing || !missing->is(Value::Type::array) || !missing->value().children.empty())
    warn_of_gap_markers(file, table.values);
  const std::vector<double>& times = table.times;
  std::size_t idle = 0;
  for (std::size_t row = 2; row < times.size(); ++row) idle += times[row] == times[row - 2] ? 1 : 0;
  if (4 * idle > times.size()) {
    file.warn(
        fmt::format("{} of the {} rows never take effect, since the rows before and after them "
                    "have the same time; list "
                    "every column of the time in time_column, or give interval",
                    idle, times.size()));
  }
}

void note_span(const Entry& schedule, const TableSchedule& table) {
  constexpr std::size_t rows_of_a_record = 24;
  const std::vector<double>& values = table.values;
  if (table.repeat || (values.size() == 1 && !schedule.find("file"))) return;
  const bool breaks_off =
      values.size() >= rows_of_a_record && values.back() != 0 && values.back() != values.end()[-2];
  schedule.context().table_spans.push_back({schedule.label(), table.times.front(),
                                            table.times.back(), values.front(), values.back(),
                                            breaks_off && schedule.find("file")});
}

void warn_of_tables_outside(Context& context, double start, double end) {
  for (const TableSpan& table : context.table_spans) {
    const std::string spans =
        fmt::format("its rows span t = {:.12g} to {:.12g}, and the run t = {:.12g} to {:.12g}",
                    table.first_time, table.last_time, start, end);
    const bool is_later = table.first_time > end && end > start;
    if (is_later || table.last_time < start) {
      context.warn(
          fmt::format("{}: the table lies outside the run, which only sees the value {}: {}; read "
                      "date stamps with "
                      "time_format (\"%Y%m%d%H%M\", or \"%s\" for Unix seconds), or set "
                      "time_scale, time.epoch or time.start",
                      table.label, is_later ? table.first_value : table.last_value, spans));
    } else if (table.breaks_off && end - table.last_time > (end - start) / 4) {
      context.warn(
          fmt::format("{}: the table ends early, and its last value, {}, holds for the rest: {}; "
                      "set repeat = true, "
                      "bring its times to the run's unit with time_scale, or end the run sooner",
                      table.label, table.last_value, spans));
    }
  }
}

}  // namespace modejump::input
