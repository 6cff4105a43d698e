// The times of a table's rows, and the date at t = 0 that all tables share.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "io/input/case/sections.hpp"
#include "io/input/case/tables.hpp"
#include "io/input/data/stamps.hpp"

namespace modejump::input {
namespace {

constexpr Index any_number = std::numeric_limits<Index>::max();

/// Empty if the schedule gives none.
std::string time_format(const Entry& schedule) {
  const auto format = schedule.find("time_format");
  if (!format) return {};
  const std::string& text = format->text();
  format->blame([&] { require_date_format(text); });
  return text;
}

bool lacks_year(const std::string& format) { return !format.empty() && !gives_year(format); }

void join_cells(const Sheet& sheet, Index row, const std::vector<Index>& columns,
                std::string& stamp) {
  stamp.clear();
  for (const Index column : columns)
    stamp.append(stamp.empty() ? "" : " ").append(sheet.cell(row, column));
}

std::optional<Date> given_epoch(const Entry& root) {
  const auto time = root.find("time");
  const auto epoch = time ? time->find("epoch") : std::nullopt;
  return epoch ? std::optional(read_epoch(*epoch)) : std::nullopt;
}

std::optional<Date> earlier(const std::optional<Date>& a, const std::optional<Date>& b) {
  return !a || (b && b->seconds < a->seconds) ? b : a;
}

/// The formats that fit every stamp in the shape of this one.
std::string advice_on_format(const Sheet& sheet, const std::vector<Index>& columns,
                             const std::string& stamp) {
  Words formats;
  std::string other;
  for (const bool day_first : {true, false}) {
    const std::string format = likely_format(stamp, day_first);
    const auto fits = [&] {
      for (Index row = 0; row < sheet.rows(); row += 1 + sheet.rows() / 1000) {
        join_cells(sheet, row, columns, other);
        if (!likely_format(other, !day_first).empty() && likely_format(other, day_first).empty())
          return false;
      }
      return true;
    };
    if (!format.empty() && std::count(formats.begin(), formats.end(), format) == 0 && fits())
      formats.push_back(format);
  }
  if (formats.size() == 2) {
    return fmt::format(
        "may give the day or the month first, which is ambiguous; add time_format = \"{}\" or "
        "time_format = \"{}\"",
        formats[0], formats[1]);
  }
  if (formats.size() == 1) {
    return fmt::format(
        "does not start with the year, so the order of its parts, such as day and month, must be "
        "given; add time_format = \"{}\" if that is right",
        formats[0]);
  }
  return "is neither a number nor a date that starts with year, month and day; correct it, or give "
         "time_column or a time_format such as \"%d/%m/%Y %H:%M\"";
}

}  // namespace

Date read_epoch(const Entry& epoch) {
  const auto date = read_year_first(epoch.value().text);
  if (!date) epoch.fail("must be a date that starts with its year, such as \"2024-01-31 12:00\"");
  return *date;
}

const Sheet& TableFiles::sheet(const Entry& schedule) {
  const Entry name = *schedule.find("file");
  const std::pair key{name.file().lexically_normal(), read_decimal_mark(schedule)};
  const auto file = name.file();
  return *name.blame(
      [&] { return &sheets_.try_emplace(key, file, SheetOptions{key.second}).first->second; });
}

const FileTimes& TableFiles::times(const Entry& schedule, const std::vector<Index>& columns) {
  const Sheet& cells = sheet(schedule);
  const std::string format = time_format(schedule);
  const std::tuple key{&cells, columns, format};
  if (const auto known = times_.find(key); known != times_.end()) return known->second;

  const RowShape::Kind kind = cells.model().kind(columns[0]);
  FileTimes result{.dated = !format.empty() || columns.size() > 1 || kind == RowShape::Kind::stamp};
  result.of_rows.reserve(cells.rows());
  const char decimal =
      result.dated ? '.'
                   : schedule.find("file")->blame([&] { return cells.decimal_mark(columns[0]); });
  const auto base = lacks_year(format) ? base_day(schedule) : std::chrono::year_month_day{};
  std::string stamp;
  for (Index row = 0; row < cells.rows(); ++row) {
    if (!result.dated) {
      result.of_rows.push_back(to_number(cells.cell(row, columns[0]), decimal).value_or(NAN));
      continue;
    }
    join_cells(cells, row, columns, stamp);
    const auto date = format.empty() ? read_year_first(stamp) : read_date(stamp, format, base);
    result.of_rows.push_back(date ? date->seconds : NAN);
    if (!result.first_date) result.first_date = date;
  }
  return times_[key] = std::move(result);
}

void TableFiles::refuse_time(const Entry& schedule, const std::vector<Index>& columns, Index row) {
  const Sheet& cells = sheet(schedule);
  const std::string format = time_format(schedule);
  std::string stamp;
  join_cells(cells, row, columns, stamp);
  std::string problem;
  if (format.empty()) {
    problem = is_number(stamp) && columns.size() == 1
                  ? "is not written like the other times; use one form, and one decimal mark"
                  : advice_on_format(cells, columns, stamp);
  } else if (lacks_year(format) && read_date(stamp, format, std::chrono::year(2000) / 1 / 1)) {
    problem = "lies in a leap year; set time.epoch to a date in one";
  } else {
    problem = fmt::format("is no date of the form \"{}\"; correct time_format, or time_column",
                          abridged(format));
  }
  schedule.find("file")->fail(
      fmt::format("{}: the time \"{}\" {}", cells.place(row), abridged(stamp), problem));
}

std::optional<Date> TableFiles::earliest_date(const Entry& entry, bool with_year) {
  std::optional<Date> earliest;
  if (entry.value().name == "schedule" && entry.find("file") && !entry.find("interval")) {
    try {
      if (lacks_year(time_format(entry)) == with_year) return std::nullopt;
      return times(entry, choose_columns(entry, sheet(entry)).time).first_date;
    } catch (const InputError&) {
      return std::nullopt;  // it is refused when its own turn comes
    }
  }
  if (entry.value().name == "points" || entry.value().children.empty()) return std::nullopt;
  for (const Entry& child :
       entry.is(Value::Type::table) ? entry.members(any_number) : entry.items(any_number)) {
    earliest = earlier(earliest, earliest_date(child, with_year));
  }
  return earliest;
}

/// From which stamps take the year that they lack.
std::chrono::year_month_day TableFiles::base_day(const Entry& schedule) {
  if (!base_day_) {
    auto date = given_epoch(schedule.root());
    if (!date) date = earliest_date(schedule.root(), true);
    base_day_ = date ? date->day() : std::chrono::year(2001) / 1 / 1;
  }
  return *base_day_;
}

const Date& TableFiles::epoch(const Entry& schedule) {
  const Entry root = schedule.root();
  if (!epoch_) epoch_ = given_epoch(root);
  if (!epoch_)
    epoch_ = earlier(earliest_date(root, true), earliest_date(root, false)).value_or(Date{});
  return *epoch_;
}

}  // namespace modejump::input
