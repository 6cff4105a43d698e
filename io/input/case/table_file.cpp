// The rows of a table schedule from a file, without its gaps and its lines of text.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/input/case/tables.hpp"

namespace modejump::input {
namespace {

/// The values that mark a gap.
class GapMarkers {
 public:
  explicit GapMarkers(const Entry& schedule) {
    constexpr Index most = 100;
    const auto missing = schedule.find("missing");
    if (!missing) return;
    for (const Entry& item : missing->items(most)) {
      if (item.is(Value::Type::number)) {
        numbers_.push_back(item.value().number);
      } else if (const auto number = to_number(item.text(), '.')) {
        numbers_.push_back(*number);
      } else {
        words_.push_back(lower_case(trimmed(item.text())));
      }
    }
  }

  bool has(double number) const {
    return std::isnan(number) || std::count(numbers_.begin(), numbers_.end(), number) > 0;
  }
  bool has(std::string_view cell) const {
    return is_gap(cell) ||
           (!words_.empty() && std::count(words_.begin(), words_.end(), lower_case(cell)) > 0);
  }

 private:
  std::vector<double> numbers_;
  Words words_;
};

/// Rows of one kind that were passed over.
struct Skipped {
  Index count = 0;
  Index first = 0;

  void add(Index row, Index rows = 1) {
    if (count == 0) first = row;
    count += rows;
  }
};

bool is_sentence(std::string_view cell) {
  return cell.find(' ') != std::string_view::npos && !starts_like_number(cell) &&
         !ends_with_number(cell);
}

class TableFileReader {
 public:
  TableFileReader(const Entry& schedule, TableFiles& files, TableSchedule& table)
      : schedule_(schedule),
        file_(*schedule.find("file")),
        files_(files),
        sheet_(files.sheet(schedule)),
        columns_(choose_columns(schedule, sheet_)),
        markers_(schedule),
        table_(table) {}

  TableReading read() {
    TableReading reading{schedule_.key(), file_.file(), describe_column(sheet_, columns_.value)};
    for (const Index column : columns_.time)
      reading.time_columns.push_back(describe_column(sheet_, column));
    reading.epoch = read_time_keys();
    decimal_ = file_.blame([&] { return sheet_.decimal_mark(columns_.value); });
    table_.times.reserve(sheet_.rows() + 1);
    table_.values.reserve(sheet_.rows() + 1);
    for (Index row = 0; row < sheet_.rows(); ++row) read_row(row);
    if (table_.times.empty()) {
      file_.fail(
          fmt::format("column {} holds only gaps; choose another with column", columns_.value + 1));
    }
    warn_of_skipped_rows();
    reading.rows = std::ssize(table_.times);
    reading.skipped = gaps_.count + texts_.count;
    reading.first_time = table_.times.front();
    reading.last_time = table_.times.back();
    reading.minimum = *std::min_element(table_.values.begin(), table_.values.end());
    reading.maximum = *std::max_element(table_.values.begin(), table_.values.end());
    // The last row lasts an interval too, and leads back to the first.
    if (times_ == nullptr && table_.repeat) {
      const Index slot = std::llround(table_.times[0] / interval_) + slots_;
      add(sheet_.rows() - 1, slot * interval_, table_.values[0]);
    }
    return reading;
  }

 private:
  /// Returns the epoch, if the rows are dated.
  std::optional<std::string> read_time_keys() {
    const auto scale = schedule_.find("time_scale");
    if (scale) scale_ = scale->positive();
    if (const auto interval = schedule_.find("interval")) {
      interval_ = interval->positive();
      if (scale)
        scale->warn("changes nothing, since interval replaces the file's times; remove one");
      // A file whose lines are all followed by an empty one has no gaps in them.
      for (Index row = 1; row < sheet_.rows(); ++row)
        has_empty_gaps_ |= sheet_.empty_rows_before(row) == 0;
      return std::nullopt;
    }
    times_ = &files_.times(schedule_, columns_.time);
    if (!times_->first_date) return std::nullopt;
    const Date& epoch = files_.epoch(schedule_);
    origin_ = epoch.seconds;
    const auto& offset = times_->first_date->offset;
    if (offset.has_value() != epoch.offset.has_value() &&
        offset.value_or(0) + epoch.offset.value_or(0) != 0) {
      file_.warn(fmt::format(
          "the first row is at {} and t = 0 at {}, and the one without a time zone counts as "
          "UTC; give time.epoch the same zone as the rows",
          times_->first_date->text(), epoch.text()));
    }
    return epoch.text();
  }

  /// An event, or the headings once more.
  bool is_line_of_text(Index row) const {
    const std::string_view lead = sheet_.cell(row, sheet_.model().lead);
    if (starts_like_number(lead) || (sheet_.columns() == 1 && !is_sentence(lead))) return false;
    const RowShape shape = sheet_.shape(row);
    return shape.words > 0 &&
           (shape.data == 0 || (shape.separator == ' ' && shape.words > shape.data));
  }

  void read_row(Index row) {
    if (const Index empty = has_empty_gaps_ ? sheet_.empty_rows_before(row) : 0; empty > 0) {
      gaps_.add(row, empty);
      slots_ += empty;
    }
    const std::string_view cell = sheet_.cell(row, columns_.value);
    const auto value = to_number(cell, decimal_);
    const bool is_marked = value ? markers_.has(*value) : markers_.has(cell);
    if ((!is_marked || cell.empty()) && is_line_of_text(row)) return texts_.add(row);
    const Index slot = slots_++;
    if (is_marked) return gaps_.add(row);
    if (!value &&
        (is_sentence(cell) || (sheet_.width(row) != sheet_.model().width() && is_letter(cell[0]))))
      return texts_.add(row);
    file_.blame([&] {
      if (!value) {
        sheet_.number(
            row, columns_.value, decimal_,
            fmt::format("give a number with no unit, or if this marks a gap, add missing = \"{}\"",
                        abridged(cell)));
      }
      sheet_.require_aligned(row);
    });
    if (times_ == nullptr) return add(row, slot * interval_, *value);
    const long double time = times_->of_rows[row];
    if (!std::isnan(time)) return add(row, static_cast<double>((time - origin_) * scale_), *value);
    const auto is_empty = [&](Index column) { return markers_.has(sheet_.cell(row, column)); };
    if (std::all_of(columns_.time.begin(), columns_.time.end(), is_empty)) return gaps_.add(row);
    files_.refuse_time(schedule_, columns_.time, row);
  }

  void add(Index row, double time, double value) {
    const bool falls = !table_.times.empty() && time < table_.times.back();
    if (const auto fault = add_row(table_, time, value)) {
      file_.fail(fmt::format("{}: {}{}", sheet_.place(row), *fault,
                             falls ? ", name their times with time_column, or replace these with "
                                     "interval, as for a typical year made of several"
                                   : ""));
    }
  }

  void warn_of_skipped_rows() const {
    const auto rows = [](Index count) {
      return fmt::format("{} row{}", count, count == 1 ? "" : "s");
    };
    if (gaps_.count > 0) {
      file_.warn(
          fmt::format("skipped {} with a gap, the first {} {}, and kept {}; the table bridges "
                      "gaps from the rows beside them, so fill in any that matter",
                      rows(gaps_.count),
                      has_empty_gaps_ && sheet_.empty_rows_before(gaps_.first) > 0 ? "above" : "at",
                      sheet_.place(gaps_.first), table_.times.size()));
    }
    if (texts_.count > 0) {
      file_.warn(
          fmt::format("skipped {} of text among the data, the first at {}; correct any that should "
                      "hold a value",
                      rows(texts_.count), sheet_.place(texts_.first)));
    }
  }

  Entry schedule_;
  Entry file_;
  TableFiles& files_;
  const Sheet& sheet_;
  TableColumns columns_;
  GapMarkers markers_;
  TableSchedule& table_;
  char decimal_ = '.';
  const FileTimes* times_ = nullptr;  ///< null with an interval
  long double origin_ = 0;
  double scale_ = 1;
  double interval_ = 0;
  Index slots_ = 0;              ///< the intervals so far, those of gaps too
  bool has_empty_gaps_ = false;  ///< whether an empty row takes an interval
  Skipped gaps_;
  Skipped texts_;
};

}  // namespace

void read_table_file(const Entry& schedule, TableSchedule& table) {
  Context& context = schedule.context();
  if (!context.table_files) context.table_files = std::make_shared<TableFiles>();
  TableReading reading = TableFileReader(schedule, *context.table_files, table).read();
  warn_of_suspect_rows(schedule, table);
  // A condition that holds on several faces is read for each.
  auto& tables = context.readings.tables;
  const auto is_same = [&](const TableReading& other) { return other.key == reading.key; };
  if (std::none_of(tables.begin(), tables.end(), is_same)) tables.push_back(std::move(reading));
}

}  // namespace modejump::input
