// Schedules: factors in time on a load.
#include <fmt/core.h>

#include <cmath>

#include "io/input/case/in_memory.hpp"
#include "io/input/case/sections.hpp"
#include "io/input/case/tables.hpp"
#include "io/input/limits.hpp"

namespace modejump::input {
namespace {

Words keys_of_files() {
  return {"column", "time_column", "interval", "time_format", "time_scale", "missing", "decimal"};
}

Words keys_of_tables() {
  Words keys = keys_of_files();
  keys.insert(keys.begin(), {"kind", "points", "file", "interpolation", "repeat"});
  return keys;
}

void read_rows_in_memory(const Entry& points, TableSchedule& table) {
  const auto& [shape, values] = *points.value().numbers;
  if (shape.size() != 2 || shape[1] != 2 || shape[0] < 1 || shape[0] > limits::table_rows) {
    points.fail(fmt::format("must have 1 to {} rows of [time, value]; give the shape (rows, 2)",
                            limits::table_rows));
  }
  for (Index row = 0; row < shape[0]; ++row) {
    if (const auto fault = add_row(table, values[2 * row], values[2 * row + 1])) {
      points.fail(fmt::format("row {}: {}", row, *fault));
    }
  }
}

void read_points(const Entry& points, TableSchedule& table) {
  if (points.is(Value::Type::numbers)) return read_rows_in_memory(points, table);
  for (const Entry& point : points.items(limits::table_rows)) {
    if (!point.is(Value::Type::array) || point.value().children.size() != 2) {
      point.fail("must be a pair [time, value], as in points = [[0, 0], [10, 1]]");
    }
    const auto pair = point.items(2);
    if (const auto fault = add_row(table, pair[0].real(), pair[1].real())) point.fail(*fault);
  }
  if (table.times.empty()) points.fail("is empty; give at least one pair [time, value]");
}

TableSchedule read_table(const Entry& schedule) {
  schedule.allow(keys_of_tables());
  TableSchedule table;
  if (const auto interpolation = schedule.find("interpolation")) {
    table.hold = interpolation->choice({"linear", "hold"}) == 1;
  }
  const auto repeat = schedule.find("repeat");
  table.repeat = repeat && repeat->boolean();
  const auto rows = schedule.at_most_one_of({"points", "file"});
  if (rows && rows->value().name == "file") {
    read_table_file(schedule, table);
  } else {
    read_points(schedule.require("points", "[[0, 0], [10, 1]], or file = \"load.csv\""), table);
    for (const std::string& key : keys_of_files()) {
      if (const auto stray = schedule.find(key))
        stray->fail("goes with file, but points gives the rows; remove it");
    }
  }
  if (table.repeat && table.period() <= 0) {
    repeat->fail("the period is the last time less the first, here 0; add a later row");
  }
  note_span(schedule, table);
  return table;
}

}  // namespace

std::optional<std::string> add_row(TableSchedule& table, double time, double value) {
  if (!std::isfinite(time) || !std::isfinite(value)) return "not finite; give finite numbers";
  if (!table.times.empty() && time < table.times.back()) {
    return fmt::format("time {} comes after time {}; put the rows in order of time", time,
                       table.times.back());
  }
  table.times.push_back(time);
  table.values.push_back(value);
  if (!std::isfinite(table.period()) || !std::isfinite(table.slope(std::ssize(table.times) - 2))) {
    return "the step from the row before overflows; repeat a time to make a jump";
  }
  return std::nullopt;
}

char read_decimal_mark(const Entry& table) {
  const auto decimal = table.find("decimal");
  if (!decimal) return 0;
  if (decimal->text() != "." && decimal->text() != ",") decimal->fail(R"(must be "." or ",")");
  return decimal->text()[0];
}

Schedule read_schedule(const Entry& schedule) {
  Words keys = keys_of_tables();
  keys.insert(keys.begin() + 1, {"period", "phase", "rate"});
  schedule.allow(keys);
  const int kind = schedule.require("kind", "\"sine\"").choice({"sine", "exponential", "table"});
  if (kind == 0) {
    schedule.allow({"kind", "period", "phase"});
    const auto phase = schedule.find("phase");
    return SineSchedule{schedule.require("period", "80").positive(), phase ? phase->real() : 0};
  }
  if (kind == 1) {
    schedule.allow({"kind", "rate"});
    return ExponentialSchedule{schedule.require("rate", "-1").real()};
  }
  return read_table(schedule);
}

}  // namespace modejump::input
