#include "io/input/data/sheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "io/input/limits.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump::input {
namespace {

bool is_comment(std::string_view line) {
  line = trimmed(line);
  if (!line.starts_with('#')) return false;
  // A spreadsheet's errors only look like comments.
  for (const char* error : {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"}) {
    if (line.starts_with(error)) return false;
  }
  return true;
}

bool is_empty_row(std::string_view line) {
  return line.find_first_not_of(" \t\",;|") == std::string_view::npos;
}

/// The only decimal mark with which the cell is a number; '?' if both give one, and 0 if that is
/// the same one, or neither does.
char mark_of(std::string_view cell) {
  if (std::none_of(cell.begin(), cell.end(), [](char c) { return c == '.' || c == ','; })) return 0;
  const bool point = to_number(cell, '.').has_value();
  const bool comma = to_number(cell, ',').has_value();
  return point ? (comma ? '?' : '.') : (comma ? ',' : '\0');
}

std::span<const Line> lines_above(std::span<const Line> lines, const Line& below) {
  return {lines.begin(), std::partition_point(lines.begin(), lines.end(), [&](const Line& line) {
            return line.number < below.number;
          })};
}

}  // namespace

Sheet::Sheet(const std::filesystem::path& file, SheetOptions options)
    : name_(file.filename().string()),
      text_(read_text(file, limits::csv_bytes)),
      decimal_(options.decimal) {
  for (const auto& [typeset, typed] :
       {std::pair{"\u00A0", " "}, {"\u202F", " "}, {"\u2019", "'"}, {"\u2212", "-"}}) {
    replace_all(text_, typeset, typed);
  }
  const std::vector<Line> comments = read_lines();
  // Decimal commas between commas need quotes.
  const bool by_commas = decimal_ != ',' || text_.find(",\"") != std::string::npos ||
                         text_.find("\",") != std::string::npos;
  const auto lay_out = [&](std::string_view separators) {
    model_ = find_model(lines_, separators);
    if (!model_) throw InputError(name_ + " holds no row of numbers; add the data");
    rows_ = find_body(lines_, *model_);
  };
  lay_out(by_commas ? ";\t|, " : ";\t| ");
  if (model_->separator == ',' && options.one_column && decimal_ == 0 && commas_are_decimal())
    lay_out("");
  if (rows() > limits::table_rows) {
    throw InputError(fmt::format("{} has {} rows, over the limit of {}; give fewer", name_, rows(),
                                 limits::table_rows));
  }
  headings_ =
      find_headings(lines_above(lines_, rows_[0]), lines_above(comments, rows_[0]), *model_);
  columns_ = model_->width();
  if (!headings_.rows.empty() && headings_.line_up)
    columns_ = std::max(columns_, std::ssize(headings_.rows[0]));
  cut_cells();
  find_first_column();
}

/// Returns the comments.
std::vector<Line> Sheet::read_lines() {
  const Index count = std::count(text_.begin(), text_.end(), '\n') + 1;
  if (count > 2 * limits::table_rows) {
    throw InputError(fmt::format("{} has {} lines, over the limit of {} rows; give fewer", name_,
                                 count, limits::table_rows));
  }
  lines_.reserve(count);
  std::vector<Line> comments;
  std::string_view rest = text_;
  for (int number = 1; !rest.empty(); ++number) {
    const Line line{rest.substr(0, rest.find('\n')), number};
    if (line.text.size() > limits::csv_line_bytes) {
      throw InputError(fmt::format("{}:{}: the line is over the limit of {} MiB; give a .npy file",
                                   name_, number, limits::csv_line_bytes >> 20));
    }
    rest.remove_prefix(std::min(line.text.size() + 1, rest.size()));
    if (!is_empty_row(line.text)) (is_comment(line.text) ? comments : lines_).push_back(line);
  }
  return comments;
}

/// Whether lines like "0,5" are single numbers, and not rising positions with a value each.
bool Sheet::commas_are_decimal() const {
  std::optional<double> previous;
  bool rising = true;
  for (const Line& line : rows_) {
    if (!starts_like_number(line.text)) continue;
    if (!to_number(trimmed(line.text), ',')) return false;
    const RowShape row(line.text, ',');
    const auto position = to_number(row.cells[0], '.');
    rising = rising && row.filled == 2 && position > previous;
    previous = position;
  }
  if (!rising) return true;
  fail(rows() - 1,
       "is this one number with a decimal comma, or two columns? Give one column, with "
       "decimal points or with decimal = \",\"");
}

void Sheet::cut_cells() {
  first_cell_.reserve(rows() + 1);
  cell_ends_.reserve(std::min<std::size_t>(rows() * model_->width(), text_.size()));
  for (const Line& line : rows_) {
    first_cell_.push_back(std::ssize(cell_ends_));
    for_each_cell(line.text, model_->separator, [&](std::size_t /*start*/, std::size_t end) {
      cell_ends_.push_back(static_cast<std::uint32_t>(end));
    });
    if (std::ssize(cell_ends_) > limits::csv_cells) {
      throw InputError(
          fmt::format("{} is over the limit of {} cells; give fewer", name_, limits::csv_cells));
    }
  }
  first_cell_.push_back(std::ssize(cell_ends_));
}

void Sheet::find_first_column() {
  // pandas leaves the name of its row numbers empty, and numbers the columns that have no names.
  const auto is_index = [&](Index first_row) {
    for (Index row = first_row; row < rows(); ++row) {
      if (cell(row, 0) != std::to_string(row - first_row)) return false;
    }
    return model_->data > 1 && first_row < rows();
  };
  if (cell(0, 0).empty() && is_index(1)) {
    rows_ = rows_.subspan(1);
    first_cell_.erase(first_cell_.begin());
    first_column_ = 1;
  } else if (rows_.data() > lines_.data() && is_index(0)) {
    const RowShape above(rows_.data()[-1].text, model_->separator);
    if (above.filled == model_->data_end && above.cells[0].empty()) first_column_ = 1;
  }
  const auto is_margin = [&](Index column) {
    for (Index row = 0; row < rows(); ++row) {
      if (!cell(row, column).empty()) return false;
    }
    return true;
  };
  while (first_column_ < model_->lead && is_margin(first_column_)) ++first_column_;
}

std::string_view Sheet::cell(Index row, Index column) const {
  if (column >= width(row)) return {};
  const std::uint32_t* end = &cell_ends_[first_cell_[row] + column];
  const std::size_t start = column == 0 ? 0 : end[-1] + 1;
  return unquoted(rows_[row].text.substr(start, *end - start));
}

bool Sheet::counts_rows(Index column) const {
  const auto first = to_number(cell(0, column), '.');
  for (Index row = 1; first && row < std::min<Index>(rows(), 100); ++row) {
    const auto number = to_number(cell(row, column), '.');
    if (number && *number != *first + row) return false;
  }
  return first.has_value();
}

Index Sheet::empty_rows_before(Index row) const {
  if (row == 0 || rows_[row].number == rows_[row - 1].number + 1) return 0;
  std::string_view between(rows_[row - 1].text.end() + 1, rows_[row].text.begin());
  Index count = 0;
  while (!between.empty()) {
    const std::string_view line = between.substr(0, between.find('\n'));
    between.remove_prefix(line.size() + 1);
    if (is_empty_row(line) && (columns_ == 1 || !trimmed(line).empty())) ++count;
  }
  return count;
}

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

void Sheet::require_aligned(Index row) const {
  const bool is_named = !headings_.rows.empty() && model_->separator != ' ';
  if (width(row) == model_->width() || (is_named && width(row) <= std::ssize(headings_.rows[0])))
    return;
  const RowShape its = shape(row);
  if (its.data_end == model_->data_end) return;
  fail(row, fmt::format("has {} cells, but other rows have {}; give as many in every row, and put "
                        "quotes around a number that holds the separator",
                        its.width(), model_->width()));
}

std::string Sheet::place(Index row) const { return fmt::format("{}:{}", name_, rows_[row].number); }

void Sheet::fail(Index row, std::string_view problem) const {
  throw InputError(
      fmt::format("{}: \"{}\": {}", place(row), abridged(trimmed(rows_[row].text)), problem));
}

}  // namespace modejump::input
