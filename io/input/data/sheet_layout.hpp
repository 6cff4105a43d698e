// Where the data lie in a text file, between a preamble, headings and a footer.
//
// One of the last rows of numbers serves as the model, since preambles are longer and more varied
// than footers. A line that could be a damaged row counts as a row, so that it is refused.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "io/input/data/cells.hpp"
#include "io/input/text.hpp"
#include "solvers/problem/box.hpp"

namespace modejump::input {

struct TextLine {
  std::string_view text;
  int number = 0;
};

/// The kinds of a line's cells.
struct RowShape {
  enum class Kind { gap, number, stamp, word };

  RowShape(std::string_view line, char its_separator);

  Index width() const { return std::ssize(cells); }
  Kind kind(Index column) const { return column < width() ? kinds[column] : Kind::gap; }
  bool is_data(Index column) const {
    return kind(column) == Kind::number || kind(column) == Kind::stamp;
  }

  char separator;
  Cells cells;
  std::vector<Kind> kinds;
  Index numbers = 0;
  Index data = 0;  ///< numbers and stamps
  Index words = 0;
  Index lead = 0;      ///< the first column of data
  Index data_end = 0;  ///< after the last column of data
  Index filled = 0;    ///< after the last cell that is not empty
};

/// The row on which the others are modelled, split at the best of `separators`; none if no line
/// holds a number.
std::optional<RowShape> find_model(std::span<const TextLine> lines, std::string_view separators);

/// The rows of data among the lines.
std::span<const TextLine> find_body(std::span<const TextLine> lines, const RowShape& model);

struct Headings {
  /// The names of the columns first, and then other rows, such as units. Empty if there are none.
  std::vector<Words> rows;
  bool in_comment = false;
  /// Between spaces, a heading of several words passes for several columns.
  bool line_up = true;
};

/// From the lines and the comments above the body.
Headings find_headings(std::span<const TextLine> lines, std::span<const TextLine> comments,
                       const RowShape& model);

}  // namespace modejump::input
