#include "io/input/data/cells.hpp"

#include <algorithm>
#include <charconv>
#include <string>

#include "io/input/text.hpp"

namespace modejump::input {
namespace {

std::optional<double> plain_number(std::string_view text) {
  double number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  return number;
}

/// Takes the marks out of digits that are grouped as in 12,500,000.
void remove_grouping(std::string& text, char decimal) {
  const std::size_t first = text.starts_with('-') ? 1 : 0;
  const auto after_digits = [&](std::size_t at) {
    return std::min(text.find_first_not_of("0123456789", at), text.size());
  };
  std::size_t at = after_digits(first);
  const char mark = text[at];
  const bool groups = mark == ' ' || mark == '\'' || mark == (decimal == '.' ? ',' : '.');
  if (!groups || at == first || at > first + 3 || text[first] == '0') return;
  while (text[at] == mark && after_digits(at + 1) == at + 4) at += 4;
  if (at < text.size() && text[at] != decimal) return;
  text.erase(std::remove(text.begin(), text.begin() + at, mark), text.begin() + at);
}

}  // namespace

std::size_t end_of_cell(std::string_view line, std::size_t start, char separator) {
  const char also = separator == ' ' ? '\t' : separator;
  std::size_t at = start;
  while (at < line.size() && is_blank(line[at]) && line[at] != separator && line[at] != also) ++at;
  // A quote within quotes is doubled, which reads as two quoted pieces.
  while (at < line.size() && line[at] == '"') {
    at = std::min(line.find('"', at + 1), line.size() - 1) + 1;
  }
  while (at < line.size() && line[at] != separator && line[at] != also) ++at;
  return at;
}

std::string_view unquoted(std::string_view cell) {
  cell = trimmed(cell);
  const bool is_quoted = cell.size() > 1 && cell.front() == '"' && cell.back() == '"';
  return is_quoted ? trimmed(cell.substr(1, cell.size() - 2)) : cell;
}

Cells split(std::string_view line, char separator) {
  Cells cells;
  for_each_cell(line, separator, [&](std::size_t start, std::size_t end) {
    cells.push_back(unquoted(line.substr(start, end - start)));
  });
  return cells;
}

std::optional<double> to_number(std::string_view cell, char decimal) {
  if (decimal == '.') {
    if (const auto number = plain_number(cell)) return number;
  }
  std::string text(cell.substr(cell.starts_with('+') && !cell.starts_with("+-") ? 1 : 0));
  remove_grouping(text, decimal);
  for (char& c : text) {
    if (c == '.' && decimal != '.') return std::nullopt;
    if (c == decimal) c = '.';
    if (c == 'D' || c == 'd') c = 'e';
  }
  return plain_number(text);
}

bool is_number(std::string_view cell) { return to_number(cell, '.') || to_number(cell, ','); }

bool is_gap(std::string_view cell) {
  if (cell.empty()) return true;
  if (cell.size() > 4 || is_digit(cell.back())) return false;
  const std::string word = lower_case(cell);
  return word == "na" || word == "nan" || word == "-nan";
}

bool starts_like_number(std::string_view text) {
  const auto first = text.find_first_not_of(" \t\",;|+-.");
  return first != std::string_view::npos && is_digit(text[first]);
}

bool ends_with_number(std::string_view text) { return is_number(text.substr(text.rfind(' ') + 1)); }

bool names_time(std::string_view heading) {
  const std::string_view word = heading.substr(0, heading.find_first_of(" _([/"));
  return word == "t" || lower_case(word) == "time";
}

bool mentions_time(std::string_view heading) {
  const std::string name = lower_case(heading);
  return names_time(heading) || name.starts_with("time") || name.starts_with("date");
}

}  // namespace modejump::input
