// The numbers of a sheet, whose decimal mark may only show in other cells.
#include <fmt/core.h>

#include <algorithm>

#include "io/input/data/sheet.hpp"

namespace modejump::input {
namespace {

/// The only decimal mark with which the cell is a number; '?' if both give one, and 0 if that is
/// the same one, or neither does.
char mark_of(std::string_view cell) {
  if (std::none_of(cell.begin(), cell.end(), [](char c) { return c == '.' || c == ','; })) return 0;
  const bool point = to_number(cell, '.').has_value();
  const bool comma = to_number(cell, ',').has_value();
  return point ? (comma ? '?' : '.') : (comma ? ',' : '\0');
}

}  // namespace

const Sheet::Marks& Sheet::marks_of_file() const {
  if (marks_) return *marks_;
  constexpr Index sample = 1000;
  Marks marks;
  for (Index row = 0; row < rows() && (row < sample || !(marks.point || marks.comma)); ++row) {
    for (Index column = 0; column < width(row); ++column) {
      const char mark = mark_of(cell(row, column));
      marks.point = marks.point || mark == '.';
      marks.comma = marks.comma || mark == ',';
    }
  }
  return marks_.emplace(marks);
}

char Sheet::decimal_mark(Index column) const {
  if (decimal_ != 0) return decimal_;
  const char usual = model_->separator == ';' ? ',' : '.';
  std::optional<Index> doubtful;
  bool only_usual = true;
  for (Index row = 0; row < rows(); ++row) {
    const std::string_view text = cell(row, column);
    const char mark = mark_of(text);
    if (mark == 0) continue;
    if (mark != '?') return mark;
    const bool is_usual = text.find(usual) != std::string_view::npos;
    if (!doubtful || (only_usual && !is_usual)) doubtful = row;
    only_usual = only_usual && is_usual;
  }
  if (!doubtful) return '.';
  const auto [point, comma] = marks_of_file();
  const bool says_usual = usual == '.' ? point : comma;
  const bool says_other = usual == '.' ? comma : point;
  if (!says_other && (only_usual || says_usual)) return usual;
  if (says_other && !says_usual && !only_usual) return usual == '.' ? ',' : '.';
  const std::string_view text = cell(*doubtful, column);
  fail(*doubtful,
       fmt::format("the mark in {} may stand for decimals or thousands; add decimal = \".\" if "
                   "it is {}, or decimal = \",\" if it is {}",
                   text, *to_number(text, '.'), *to_number(text, ',')));
}

double Sheet::number(Index row, Index column, char decimal, std::string_view remedy) const {
  const std::string_view text = cell(row, column);
  if (const auto number = to_number(text, decimal)) return *number;
  if (is_number(text)) {
    remedy = decimal_ != 0 ? "that does not fit the key decimal; correct it"
                           : "its numbers hold both points and commas as decimal marks; use one";
  }
  fail(row, fmt::format("column {} holds \"{}\"; {}", column + 1, abridged(text), remedy));
}

}  // namespace modejump::input
