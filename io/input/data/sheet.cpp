#include "io/input/data/sheet.hpp"

#include <fmt/core.h>

#include <algorithm>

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

/// The length of the first line of `text`, with those over which a quoted cell runs on.
std::size_t length_of_row(std::string_view text) {
  constexpr int most_lines = 10;
  const std::size_t first_line = std::min(text.find('\n'), text.size());
  const std::string_view line = text.substr(0, first_line);
  const std::size_t quote = line.rfind('"');
  if (quote == std::string_view::npos || std::count(line.begin(), line.end(), '"') % 2 == 0 ||
      is_comment(line) || (quote > 0 && line.find_first_of(",;\t|", quote - 1) != quote - 1)) {
    return first_line;
  }
  bool is_open = true;
  int lines = 1;
  for (std::size_t at = first_line; lines <= most_lines; ++at) {
    const bool ends_line = at == text.size() || text[at] == '\n';
    if (ends_line && !is_open) return at;
    if (at == text.size()) break;
    if (ends_line) ++lines;
    if (text[at] == '"') is_open = !is_open;
  }
  return first_line;
}

std::span<const TextLine> lines_above(std::span<const TextLine> lines, const TextLine& below) {
  return {lines.begin(),
          std::partition_point(lines.begin(), lines.end(),
                               [&](const TextLine& line) { return line.number < below.number; })};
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
  const std::vector<TextLine> comments = read_lines();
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
std::vector<TextLine> Sheet::read_lines() {
  const Index count = std::count(text_.begin(), text_.end(), '\n') + 1;
  if (count > 2 * limits::table_rows) {
    throw InputError(fmt::format("{} has {} lines, over the limit of {} rows; give fewer", name_,
                                 count, limits::table_rows));
  }
  lines_.reserve(count);
  std::vector<TextLine> comments;
  std::string_view rest = text_;
  for (int number = 1; !rest.empty(); ++number) {
    const TextLine line{rest.substr(0, length_of_row(rest)), number};
    if (line.text.size() > limits::csv_line_bytes) {
      throw InputError(fmt::format("{}:{}: the line is over the limit of {} MiB; give a .npy file",
                                   name_, number, limits::csv_line_bytes >> 20));
    }
    rest.remove_prefix(std::min(line.text.size() + 1, rest.size()));
    for (auto at = line.text.find('\n'); at != std::string_view::npos;
         at = line.text.find('\n', at), ++number) {
      text_[&line.text[at] - text_.data()] = ' ';
    }
    if (!is_empty_row(line.text)) (is_comment(line.text) ? comments : lines_).push_back(line);
  }
  return comments;
}

/// Whether lines like "0,5" are single numbers, and not rising positions with a value each.
bool Sheet::commas_are_decimal() const {
  std::optional<double> previous;
  bool rising = true;
  for (const TextLine& line : rows_) {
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
  for (const TextLine& line : rows_) {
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
