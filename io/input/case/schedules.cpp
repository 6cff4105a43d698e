// Schedules: factors in time on a load.
#include <fmt/core.h>

#include <cmath>

#include "io/input/case/sections.hpp"
#include "io/input/data/csv.hpp"
#include "io/input/limits.hpp"

namespace modejump::input {
namespace {

/// Returns what is wrong with the row, if anything.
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

void read_points(const Entry& points, TableSchedule& table) {
  for (const Entry& point : points.items(limits::table_rows)) {
    if (!point.is(Value::Type::array) || point.value().children.size() != 2) {
      point.fail("must be a pair [time, value], as in points = [[0, 0], [10, 1]]");
    }
    const auto pair = point.items(2);
    if (const auto fault = add_row(table, pair[0].real(), pair[1].real())) point.fail(*fault);
  }
  if (table.times.empty()) points.fail("is empty; give at least one pair [time, value]");
}

/// "t", "Time" and "time (s)" do.
bool names_time(const std::string& heading) {
  const std::string word = heading.substr(0, heading.find_first_of(" _([/"));
  return word == "t" || lower_case(word) == "time";
}

void read_table_file(const Entry& name, TableSchedule& table) {
  const auto file = name.file();
  const Csv csv = name.blame([&] { return read_csv(file, false); });
  if (csv.columns != 2) {
    name.fail(
        fmt::format("the file has {} columns; give two, the time and the value, and separate "
                    "them with semicolons if they have decimal commas",
                    csv.columns));
  }
  if (csv.rows() > limits::table_rows) {
    name.fail(fmt::format("the file has {} rows, over the limit of {}; give fewer", csv.rows(),
                          limits::table_rows));
  }
  const bool time_is_second =
      !csv.header.empty() && names_time(csv.header[1]) && !names_time(csv.header[0]);
  const Index time = time_is_second ? 1 : 0;
  for (Index row = 0; row < csv.rows(); ++row) {
    const double* pair = &csv.values[2 * row];
    if (const auto fault = add_row(table, pair[time], pair[1 - time])) {
      name.fail(fmt::format("{}:{}: {}", file.filename().string(), csv.lines[row], *fault));
    }
  }
}

TableSchedule read_table(const Entry& schedule) {
  schedule.allow({"kind", "points", "file", "interpolation", "repeat"});
  TableSchedule table;
  if (const auto interpolation = schedule.find("interpolation")) {
    table.hold = interpolation->choice({"linear", "hold"}) == 1;
  }
  const auto rows = schedule.at_most_one_of({"points", "file"});
  if (rows && rows->value().name == "file") {
    read_table_file(*rows, table);
  } else {
    read_points(schedule.require("points", "[[0, 0], [10, 1]], or file = \"load.csv\""), table);
  }
  if (const auto repeat = schedule.find("repeat")) {
    table.repeat = repeat->boolean();
    if (table.repeat && table.period() <= 0) {
      repeat->fail("the period is the last time less the first, here 0; add a later row");
    }
  }
  return table;
}

}  // namespace

Schedule read_schedule(const Entry& schedule) {
  schedule.allow({"kind", "period", "phase", "rate", "points", "file", "interpolation", "repeat"});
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
