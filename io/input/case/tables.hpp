// The parts of reading a table schedule from a file. Each takes the schedule's entry.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "io/input/case/entry.hpp"
#include "io/input/data/dates.hpp"
#include "io/input/data/sheet.hpp"
#include "solvers/problem/schedule.hpp"

namespace modejump::input {

/// Returns what is wrong with the row, if anything.
std::optional<std::string> add_row(TableSchedule& table, double time, double value);
/// Fills the rows of a table that already knows whether it repeats.
void read_table_file(const Entry& schedule, TableSchedule& table);

struct TableColumns {
  std::vector<Index> time;  ///< none with `interval`
  Index value = 0;
};
TableColumns choose_columns(const Entry& schedule, const Sheet& sheet);
TableReading::Column describe_column(const Sheet& sheet, Index column);

/// The times in a file, before the epoch and the scale apply.
struct FileTimes {
  std::vector<long double> of_rows;  ///< NaN where there is none
  bool dated = false;
  std::optional<Date> first_date;
};

/// The table files of one case, each read once.
class TableFiles {
 public:
  const Sheet& sheet(const Entry& schedule);
  const FileTimes& times(const Entry& schedule, const std::vector<Index>& columns);
  /// Says why a row has no time.
  [[noreturn]] void refuse_time(const Entry& schedule, const std::vector<Index>& columns,
                                Index row);
  /// `time.epoch`, or else the earliest first row among the dated tables.
  const Date& epoch(const Entry& schedule);

 private:
  std::optional<Date> earliest_date(const Entry& entry, bool with_year);
  std::chrono::year_month_day base_day(const Entry& schedule);

  std::map<std::pair<std::filesystem::path, char>, Sheet> sheets_;
  std::map<std::tuple<const Sheet*, std::vector<Index>, std::string>, FileTimes> times_;
  std::optional<Date> epoch_;
  std::optional<std::chrono::year_month_day> base_day_;
};

/// Of values such as -9999, and of rows that share a time.
void warn_of_suspect_rows(const Entry& schedule, const TableSchedule& table);
/// Notes the table's span for `warn_of_tables_outside`.
void note_span(const Entry& schedule, const TableSchedule& table);

}  // namespace modejump::input
