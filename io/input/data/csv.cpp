#include "io/input/data/csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <tuple>
#include <utility>

#include "io/input/limits.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump::input {
namespace {

using Cells = std::vector<std::string_view>;
constexpr auto nowhere = std::string_view::npos;
constexpr char no_separator = '\n';

struct Line {
  int number = 0;
  std::string_view text;
};

/// Without quotes, padding and empty cells at the end.
Cells split(std::string_view line, char separator) {
  Cells cells;
  bool quoted = false;
  for (std::size_t at = 0, start = 0; at <= line.size(); ++at) {
    if (at < line.size() && line[at] == '"') quoted = !quoted;
    if (at < line.size() && (quoted || line[at] != separator)) continue;
    std::string_view cell = trimmed(line.substr(start, at - start));
    if (cell.size() > 1 && cell.front() == '"' && cell.back() == '"') {
      cell = trimmed(cell.substr(1, cell.size() - 2));
    }
    if (!cell.empty() || separator != ' ') cells.push_back(cell);
    start = at + 1;
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// Takes either decimal mark, and Fortran's D for an exponent.
std::optional<double> to_number(std::string_view cell) {
  std::string text(cell.substr(cell.starts_with('+') && !cell.starts_with("+-") ? 1 : 0));
  for (char& c : text) {
    if (c == ',') c = '.';
    if (c == 'D' || c == 'd') c = 'e';
  }
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

bool is_word(std::string_view cell) { return !cell.empty() && !to_number(cell); }

bool starts_like_number(std::string_view text) {
  const auto first = text.find_first_not_of(" \t\",;|+-.");
  return first != nowhere && is_digit(text[first]);
}

bool is_blank_or_comment(std::string_view line) {
  line = trimmed(line);
  // A spreadsheet's errors only look like comments.
  for (const char* error : {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"}) {
    if (line.starts_with(error)) return false;
  }
  return line.starts_with('#') || line.find_first_not_of(" \t\",;|") == nowhere;
}

/// Whether the mark at `at` could group thousands, as in 12,500.
bool may_group_thousands(std::string_view cell, std::size_t at) {
  const auto first = cell.find_first_not_of("+-");
  return at > first && at - first <= 3 && cell[first] != '0' && cell.size() == at + 4 &&
         std::all_of(cell.begin() + at + 1, cell.end(), is_digit);
}

class Reader {
 public:
  explicit Reader(const std::filesystem::path& file)
      : name_(file.filename().string()), text_(read_text(file, limits::csv_bytes)) {
    replace_all(text_, "\u00A0", " ");
    replace_all(text_, "\u2212", "-");
    std::string_view rest = text_;
    for (int number = 1; !rest.empty(); ++number) {
      const Line line{number, rest.substr(0, rest.find('\n'))};
      rest.remove_prefix(std::min(line.text.size() + 1, rest.size()));
      if (!is_blank_or_comment(line.text)) lines_.push_back(line);
    }
  }

  Csv read(bool one_column) {
    const auto last = std::find_if(lines_.rbegin(), lines_.rend(),
                                   [](const Line& line) { return starts_like_number(line.text); });
    if (last == lines_.rend()) throw InputError(name_ + " holds no row of numbers; add the data");
    separator_ = find_separator(last->text);
    if (separator_ == ',' && one_column && commas_are_decimal()) separator_ = no_separator;

    const Cells model = split(last->text, separator_);
    width_ = model.size();
    while (width_ > 1 && !to_number(model[width_ - 1])) --width_;
    while (margin_ + 1 < width_ && model[margin_].empty()) ++margin_;
    csv_.columns = static_cast<Index>(width_ - margin_);
    for (std::size_t i = read_heading(); i < lines_.size(); ++i) read_row(lines_[i]);
    require_one_meaning_of_marks();
    return std::move(csv_);
  }

 private:
  [[noreturn]] void fail(const Line& line, std::string_view problem) const {
    throw InputError(fmt::format("{}:{}: \"{}\": {}", name_, line.number,
                                 abridged(trimmed(line.text)), problem));
  }

  /// The first separator that splits a row into numbers, or else the first that it holds.
  static char find_separator(std::string_view row) {
    constexpr std::string_view separators = ";\t|, ";
    for (const char separator : separators) {
      const Cells cells = split(row, separator);
      const bool splits = cells.size() > 1 || (separator != ' ' && row.ends_with(separator));
      if (splits && std::none_of(cells.begin(), cells.end(), is_word)) return separator;
    }
    if (!is_word(split(row, no_separator).at(0))) return no_separator;
    const auto* held = std::find_if(separators.begin(), separators.end(),
                                    [&](char separator) { return row.find(separator) != nowhere; });
    return held == separators.end() ? no_separator : *held;
  }

  /// Whether lines like "0,5" are single numbers, and not rising positions with a value each.
  bool commas_are_decimal() const {
    std::optional<double> previous;
    bool rising = true;
    for (const Line& line : lines_) {
      if (!starts_like_number(line.text)) continue;
      const Cells cells = split(line.text, ',');
      if (!to_number(trimmed(line.text)) || cells.empty()) return false;
      const auto position = to_number(cells[0]);
      rising = rising && cells.size() == 2 && position > previous;
      previous = position;
    }
    if (!rising) return true;
    fail(lines_.back(),
         "is this one number with a decimal comma, or two columns? Give one column, with decimal "
         "points");
  }

  /// Passes over titles and the header; returns the position of the first row of data.
  std::size_t read_heading() {
    const Line* doubtful = nullptr;
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      const Cells cells = split(lines_[i].text, separator_);
      const auto words =
          static_cast<std::size_t>(std::count_if(cells.begin(), cells.end(), is_word));
      // pandas leaves the name of its column of row numbers empty.
      const bool is_indexed = margin_ == 0 && cells.size() == width_ && width_ > 1 &&
                              cells[0].empty() && counts_rows_from(i + 1);
      if (words == 0 && !is_indexed) return doubtful == nullptr ? i : doubtful - lines_.data();
      if (is_indexed) {
        index_columns_ = 1;
        --csv_.columns;
      }
      // A damaged first row must not pass for a title, unless a header follows it.
      if (is_indexed || (cells.size() >= width_ && words == cells.size() - margin_ &&
                         std::none_of(cells.begin(), cells.end(), starts_like_number))) {
        csv_.header.assign(cells.begin() + margin_ + index_columns_, cells.end());
        // Between spaces, a heading of several words would pass for several columns.
        if (separator_ != ' ') named_columns_ = cells.size();
        doubtful = nullptr;
      } else if (doubtful == nullptr && (starts_like_number(lines_[i].text) ||
                                         (cells.size() == width_ && words < width_))) {
        doubtful = &lines_[i];
      }
      if (is_indexed) return i + 1;
    }
    return doubtful == nullptr ? lines_.size() - 1 : doubtful - lines_.data();
  }

  bool counts_rows_from(std::size_t first) const {
    for (std::size_t i = first; i < lines_.size(); ++i) {
      const Cells cells = split(lines_[i].text, separator_);
      if (cells.empty() || cells[0] != std::to_string(i - first)) return false;
    }
    return first < lines_.size();
  }

  void read_row(const Line& line) {
    Cells cells = split(line.text, separator_);
    // Columns of remarks on the right, under headings of their own.
    while (cells.size() > width_ && cells.size() <= named_columns_ && !to_number(cells.back())) {
      cells.pop_back();
    }
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (i < margin_ && cells[i].empty()) continue;
      const auto number = to_number(cells[i]);
      if (!number || i < margin_) {
        fail(line, fmt::format("column {} holds \"{}\"; give a plain number in every cell, with no "
                               "unit or thousands separator",
                               i + 1, abridged(cells[i])));
      }
      if (i >= margin_ + index_columns_) csv_.values.push_back(*number);
      note_mark(line, cells[i]);
    }
    if (cells.size() != width_) {
      fail(line, fmt::format("has {} numbers, but the last row has {}; give as many in every row",
                             cells.size(), width_));
    }
    csv_.lines.push_back(line.number);
  }

  void note_mark(const Line& line, std::string_view cell) {
    const auto at = cell.find_first_of(".,");
    if (at == nowhere) return;
    if (mark_ == 0) std::tie(mark_, first_marked_) = std::pair(cell[at], line);
    if (cell[at] != mark_) {
      fail(line,
           "the file's numbers hold both points and commas; use one decimal mark, and no "
           "thousands separator");
    }
    mark_is_decimal_ = mark_is_decimal_ || !may_group_thousands(cell, at);
  }

  void require_one_meaning_of_marks() const {
    const char usual = separator_ == ';' ? ',' : '.';
    if (mark_ == 0 || mark_ == usual || mark_is_decimal_) return;
    fail(first_marked_, fmt::format("\"{}\" may mark decimals or thousands here; write decimals "
                                    "with \"{}\", and no thousands separator",
                                    mark_, usual));
  }

  std::string name_;
  std::string text_;
  std::vector<Line> lines_;  ///< neither empty nor comments
  char separator_ = no_separator;
  std::size_t width_ = 0;
  std::size_t margin_ = 0;  ///< empty columns on the left
  std::size_t named_columns_ = 0;
  std::size_t index_columns_ = 0;  ///< that only number the rows
  char mark_ = 0;                  ///< the point or comma in the numbers so far
  Line first_marked_;
  bool mark_is_decimal_ = false;
  Csv csv_;
};

}  // namespace

Csv read_csv(const std::filesystem::path& file, bool one_column) {
  return Reader(file).read(one_column);
}

}  // namespace modejump::input
