// The cells of a line of text, and the numbers in them, as any country writes them.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace modejump::input {

using Cells = std::vector<std::string_view>;

/// For a file of one column. A space as the separator stands for any run of blanks.
constexpr char no_separator = '\n';

/// Where the cell that starts at `start` ends: at a separator outside quotes, or with the line.
std::size_t end_of_cell(std::string_view line, std::size_t start, char separator);

/// Calls `visit(start, end)` for each cell.
template <class Visit>
void for_each_cell(std::string_view line, char separator, const Visit& visit) {
  for (std::size_t start = 0; start <= line.size();) {
    const std::size_t end = end_of_cell(line, start, separator);
    if (end > start || separator != ' ') visit(start, end);
    start = end + 1;
  }
}

/// Without padding and quotes.
std::string_view unquoted(std::string_view cell);
Cells split(std::string_view line, char separator);

/// With this decimal mark. The other mark, a space or an apostrophe may group the thousands, and
/// Fortran's D may mark the exponent.
std::optional<double> to_number(std::string_view cell, char decimal);
/// With either mark.
bool is_number(std::string_view cell);
/// Empty, NaN or NA.
bool is_gap(std::string_view cell);
bool starts_like_number(std::string_view text);
/// "approx. 5" does.
bool ends_with_number(std::string_view text);

/// "t", "Time" and "time (s)" do.
bool names_time(std::string_view heading);
/// Also "TIMESTAMP_START" and "Date".
bool mentions_time(std::string_view heading);

}  // namespace modejump::input
