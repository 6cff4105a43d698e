// Which columns of a file hold a table's times and its values.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "io/input/case/tables.hpp"
#include "io/input/data/stamps.hpp"

namespace modejump::input {
namespace {

using Columns = std::vector<Index>;

std::string_view heading_of(const Sheet& sheet, Index column) {
  const auto& rows = sheet.headings().rows;
  return !rows.empty() && column < std::ssize(rows[0]) ? rows[0][column] : std::string_view();
}

/// `2 "soil", 3 "humidity"`, or with their values where they have no names.
std::string list_columns(const Sheet& sheet, const Columns& columns) {
  constexpr std::size_t most = 100;
  Words items;
  for (const Index column : columns) {
    if (items.size() == most)
      return fmt::format("{} and {} more", listed(items), columns.size() - most);
    const std::string name = describe_column(sheet, column).name;
    items.push_back(name.empty()
                        ? fmt::format("{} ({}, ...)", column + 1, abridged(sheet.cell(0, column)))
                        : fmt::format("{} \"{}\"", column + 1, abridged(name)));
  }
  return listed(items);
}

/// Lower case also for the accented letters of Latin-1, and for Greek and Cyrillic.
std::string caseless(std::string_view name) {
  std::string text = lower_case(trimmed(name));
  for (std::size_t i = 0; i + 1 < text.size(); ++i) {
    if ((text[i] & 0xE0) != 0xC0) continue;
    int code = (text[i] & 0x1F) << 6 | (text[i + 1] & 0x3F);
    if ((code >= 0xC0 && code <= 0xDE) || (code >= 0x391 && code <= 0x3A9) ||
        (code >= 0x410 && code <= 0x42F))
      code += 0x20;
    text[i] = static_cast<char>(0xC0 | code >> 6);
    text[++i] = static_cast<char>(0x80 | (code & 0x3F));
  }
  return text;
}

/// Those with exactly this name, or else with it in another case, or else that begin with it.
Columns columns_named(const Sheet& sheet, const std::string& name) {
  if (!sheet.headings().line_up || name.empty()) return {};
  const std::string wanted = caseless(name);
  for (const Words& row : sheet.headings().rows) {
    std::array<Columns, 3> matches;
    for (Index column = 0; column < std::min(sheet.columns(), std::ssize(row)); ++column) {
      const std::string heading = caseless(row[column]);
      if (row[column] == name) matches[0].push_back(column);
      if (heading == wanted) matches[1].push_back(column);
      if (heading.starts_with(wanted)) matches[2].push_back(column);
    }
    for (const Columns& found : matches) {
      if (!found.empty()) return found;
    }
  }
  return {};
}

Index read_column(const Entry& entry, const Sheet& sheet) {
  Columns all;
  for (Index column = 0; column < sheet.columns(); ++column) all.push_back(column);
  double number = entry.value().number;
  if (!entry.is(Value::Type::number)) {
    const Columns found = columns_named(sheet, entry.text());
    if (found.size() == 1) return found[0];
    if (found.size() > 1) {
      entry.fail(fmt::format("fits several columns: {}; give more of the name, or the number",
                             list_columns(sheet, found)));
    }
    number = to_number(entry.text(), '.').value_or(0);
  }
  if (number >= 1 && number <= sheet.columns() && number == std::floor(number))
    return static_cast<Index>(number) - 1;
  const auto& rows = sheet.headings().rows;
  entry.fail(fmt::format(
      "the file has no such column; {}(its columns are {})",
      rows.empty() || entry.is(Value::Type::number) ? "" : suggestion(entry.text(), rows[0]),
      list_columns(sheet, all)));
}

/// The first column, unless the headings or the stamps point to another.
Columns usual_time_columns(const Sheet& sheet, std::optional<Index> value) {
  const RowShape& model = sheet.model();
  const auto is_stamp = [&](Index column) { return model.kind(column) == RowShape::Kind::stamp; };
  const Index first = sheet.first_column();
  const bool is_pair = model.data_end <= first + 2;
  const auto is_named = [&](Index column) {
    if (is_pair && (sheet.headings().in_comment || heading_of(sheet, first).empty())) return false;
    return is_pair ? names_time(heading_of(sheet, column))
                   : mentions_time(heading_of(sheet, column));
  };
  const auto find = [&](const auto& fits) {
    for (Index column = first; column < model.data_end; ++column) {
      if (column != value && fits(column)) return column;
    }
    return Index{-1};
  };
  Index column = first;
  if (value == first || (!is_stamp(first) && !is_named(first))) {
    const bool gives_way =
        value == first || is_pair || !model.is_data(first) || sheet.counts_rows(first);
    column = gives_way ? find(is_stamp) : -1;
    if (column < 0) column = find(is_named);
    if (column < 0)
      column = value == first && is_pair ? find([&](Index c) { return model.is_data(c); }) : first;
    if (column < 0) column = first;
  }
  const std::string_view day = column < model.width() ? model.cells[column] : "";
  const bool is_day =
      is_stamp(column) ? day.find(':') == std::string_view::npos : read_year_first(day).has_value();
  if (is_day && is_stamp(column + 1) && looks_like_time_of_day(model.cells[column + 1]))
    return {column, column + 1};
  return {column};
}

/// Those that hold a number in some row, if perhaps with a unit.
Columns numeric_columns(const Sheet& sheet) {
  std::vector<bool> numeric(sheet.columns());
  for (Index row = 0; row < sheet.rows(); ++row) {
    for (Index column = sheet.first_column(); column < std::min(sheet.width(row), sheet.columns());
         ++column) {
      if (numeric[column] || sheet.model().kind(column) == RowShape::Kind::stamp) continue;
      const std::string_view cell = sheet.cell(row, column);
      numeric[column] =
          is_number(cell) || (column < sheet.model().data_end && starts_like_number(cell));
    }
  }
  Columns columns;
  for (Index column = 0; column < sheet.columns(); ++column) {
    if (numeric[column]) columns.push_back(column);
  }
  return columns;
}

Index only_other_column(const Entry& schedule, const Sheet& sheet, const Columns& time) {
  Columns choice = numeric_columns(sheet);
  std::erase_if(choice, [&](Index column) {
    return std::count(time.begin(), time.end(), column) > 0 || heading_of(sheet, column) == "#";
  });
  if (choice.size() == 1) return choice[0];
  const Entry file = *schedule.find("file");
  if (choice.empty()) {
    file.fail(
        "the file has no column of numbers beside its times; if it has no times, give the "
        "rows' spacing, such as with interval = 3600");
  }
  const bool may_be_decimal = sheet.model().separator == ',' && sheet.headings().rows.empty();
  file.fail(fmt::format(
      "the file has {} columns; choose the values, such as with column = {}, from {}{}",
      sheet.columns(), choice[0] + 1, list_columns(sheet, choice),
      !may_be_decimal             ? ""
      : schedule.find("interval") ? "; or if its commas mark decimals, add decimal = \",\""
                                  : "; numbers with decimal commas need semicolons between them"));
}

}  // namespace

TableReading::Column describe_column(const Sheet& sheet, Index column) {
  // A comment above two columns may be any sentence with a comma.
  const Headings& headings = sheet.headings();
  const bool is_sure = headings.line_up && (!headings.in_comment || sheet.columns() > 2 ||
                                            mentions_time(heading_of(sheet, 0)));
  return {column + 1, std::string(is_sure ? heading_of(sheet, column) : "")};
}

TableColumns choose_columns(const Entry& schedule, const Sheet& sheet) {
  constexpr Index most_time_columns = 8;
  const auto column = schedule.find("column");
  const auto value = column ? std::optional(read_column(*column, sheet)) : std::nullopt;
  const bool has_interval = schedule.find("interval").has_value();
  Columns time;
  if (const auto given = schedule.find("time_column")) {
    for (const Entry& item : given->items(most_time_columns))
      time.push_back(read_column(item, sheet));
    if (time.empty()) given->fail("is empty; name the column of the times");
  } else {
    time = usual_time_columns(sheet, value);
    // Beside an interval, only a column that says so holds times.
    if (has_interval && (sheet.columns() == 1 || !mentions_time(heading_of(sheet, time[0]))))
      time.clear();
  }
  TableColumns columns{has_interval ? Columns{} : time,
                       value ? *value : only_other_column(schedule, sheet, time)};
  if (column && std::count(columns.time.begin(), columns.time.end(), columns.value) > 0) {
    column->fail(
        "is also the column of the times; name that with time_column, or give the rows' spacing "
        "with interval");
  }
  return columns;
}

}  // namespace modejump::input
