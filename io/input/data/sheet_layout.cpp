#include "io/input/data/sheet_layout.hpp"

#include <algorithm>
#include <array>

#include "io/input/data/stamps.hpp"

namespace modejump::input {
namespace {

using Kind = RowShape::Kind;

/// At the first separator that leaves no words, or else at the one that finds the most numbers.
RowShape best_split(std::string_view line, std::string_view separators) {
  RowShape best(line, no_separator);
  for (const char separator : separators) {
    if (line.find(separator) == std::string_view::npos) continue;
    RowShape shape(line, separator);
    if (shape.width() < 2 || shape.numbers == 0) continue;
    // 0,5 100,5 is not 0, 5100 and 5.
    const bool joins_columns =
        separator == ',' && line.find('"') == std::string_view::npos &&
        std::any_of(shape.cells.begin(), shape.cells.end(), [](std::string_view cell) {
          return cell.find(' ') != std::string_view::npos && is_number(cell);
        });
    if (shape.words == 0 && !joins_columns) return shape;
    const bool is_first = best.separator == no_separator && best.numbers == 0;
    if (is_first || (separator != ' ' && shape.numbers > best.numbers)) best = std::move(shape);
  }
  return best;
}

bool has_word(std::string_view text) {
  return std::search_n(text.begin(), text.end(), 3, true,
                       [](char c, bool) { return is_letter(c); }) != text.end();
}

bool is_unit(std::string_view cell) {
  static constexpr std::array<std::string_view, 22> units{
      "s", "sec", "seconds", "ms", "min",  "h", "hr", "hours", "d",     "days", "ts",
      "w", "kw",  "k",       "c",  "degc", "%", "-",  "w/m2",  "w/m^2", "m/s",  "v"};
  const std::string word = cell == "-" ? "-" : folded(cell);
  return cell.starts_with('(') || cell.starts_with('[') || cell.starts_with("\u00B0") ||
         word.starts_with("yy") || word.starts_with("hh:") ||
         std::find(units.begin(), units.end(), word) != units.end();
}

std::string_view lead_cell(const RowShape& row, const RowShape& model) {
  return model.lead < row.width() ? row.cells[model.lead] : std::string_view();
}

bool is_heading(const RowShape& row, const RowShape& model) {
  if (row.words == 0 || row.is_data(model.lead)) return false;
  // Between spaces one name may cover a date and its time of day.
  const bool shares_name = row.separator == ' ' && model.kind(model.lead + 1) == Kind::stamp;
  if (row.filled + (shares_name ? 1 : 0) < model.data_end) return false;
  const std::string_view lead = lead_cell(row, model);
  if (model.data == 1 && starts_like_number(lead) && !has_word(lead)) return false;
  // Columns may be named by their depths, and a unit may be 1.
  return row.numbers == 0 || mentions_time(lead) || is_unit(lead) ||
         (row.words > row.data && !starts_like_number(lead));
}

/// Whether the row has data in most of the model's columns, and nothing else there.
bool is_like(const RowShape& row, const RowShape& model) {
  if (row.kind(model.lead) != model.kind(model.lead) || 2 * row.data <= model.data) return false;
  for (Index column = 0; column < model.data_end; ++column) {
    if (model.is_data(column) && row.kind(column) == Kind::word) return false;
  }
  return row.data_end <= model.width();
}

/// Whether a line at either end of the body is a row, if perhaps one with gaps or damage.
bool may_be_row(const RowShape& row, const RowShape& model) {
  const std::string_view lead = lead_cell(row, model);
  const Kind kind = row.kind(model.lead);
  if (kind == Kind::gap) return row.words == 0 && row.width() == model.width();
  if (kind == model.kind(model.lead)) {
    if (row.width() == 1) return kind == Kind::number;
    return row.words < 2 || row.data > row.words ||
           (row.width() == model.width() && (row.separator != ' ' || row.data > 1));
  }
  if (kind != Kind::word) return row.width() == model.width() && row.numbers > 0;
  const bool has_its_shape = row.width() == model.width() && row.numbers > 0;
  if (starts_like_number(lead)) return has_its_shape || !has_word(lead);
  const bool is_label = has_word(lead) && !lead.starts_with('#') && !ends_with_number(lead);
  return has_its_shape && !is_label && !lead.ends_with(':');
}

/// The heading's cells, regrouped if spaces have cut them otherwise than the model's.
Words names_in(const RowShape& row, const RowShape& model) {
  Words names(row.cells.begin(), row.cells.begin() + row.filled);
  if (model.separator != ' ' || row.width() == model.width()) return names;
  Words regrouped;
  for (const std::string& name : names) {
    if (!regrouped.empty() && (name.starts_with('(') || name.starts_with('['))) {
      regrouped.back() += " " + name;
    } else {
      regrouped.push_back(name);
    }
  }
  if (std::ssize(regrouped) + 1 == model.width() && model.kind(model.lead + 1) == Kind::stamp) {
    regrouped.insert(regrouped.begin() + model.lead + 1, "");
  }
  return std::ssize(regrouped) == model.width() ? regrouped : names;
}

}  // namespace

RowShape::RowShape(std::string_view line, char its_separator)
    : separator(its_separator), cells(split(line, separator)) {
  for (const std::string_view cell : cells) {
    const Index column = std::ssize(kinds);
    // NaN holds the place of a number.
    const bool is_numeric = !cell.empty() && (is_number(cell) || is_gap(cell));
    kinds.push_back(cell.empty()             ? Kind::gap
                    : is_numeric             ? Kind::number
                    : looks_like_stamp(cell) ? Kind::stamp
                                             : Kind::word);
    if (!cell.empty()) filled = column + 1;
    if (is_numeric) ++numbers;
    if (kinds.back() == Kind::word) ++words;
    if (!is_data(column)) continue;
    if (data++ == 0) lead = column;
    data_end = column + 1;
  }
}

std::optional<RowShape> find_model(std::span<const TextLine> lines, std::string_view separators) {
  constexpr std::size_t enough = 5;
  constexpr std::size_t longest_footer = 200;
  std::vector<RowShape> plain;     // that begin with data
  std::vector<RowShape> labelled;  // such as those that begin with a station's name
  for (auto line = lines.rbegin(); line != lines.rend() && plain.size() < enough; ++line) {
    RowShape row = best_split(line->text, separators);
    if (row.numbers == 0 || (row.separator == ' ' && row.words > row.data)) continue;
    const bool is_plain =
        (row.data > 1 || row.width() == 1) &&
        std::count(row.kinds.begin(), row.kinds.begin() + row.lead, Kind::word) == 0;
    (is_plain ? plain : labelled).push_back(std::move(row));
    if (plain.size() < 2 && labelled.size() == longest_footer) {
      plain.clear();
      break;
    }
  }
  std::vector<RowShape>& rows = plain.empty() ? labelled : plain;
  if (rows.empty()) return std::nullopt;
  // The last row may be cut short, or be a total.
  for (auto row = rows.begin(); row != rows.end(); ++row) {
    const auto agrees = [&](const RowShape& other) {
      return other.separator == row->separator && other.width() == row->width();
    };
    if (std::any_of(row + 1, rows.end(), agrees)) return std::move(*row);
  }
  return std::move(rows.front());
}

std::span<const TextLine> find_body(std::span<const TextLine> lines, const RowShape& model) {
  const auto shape = [&](std::size_t i) { return RowShape(lines[i].text, model.separator); };
  std::size_t first = 0;
  while (first + 1 < lines.size() && !is_like(shape(first), model)) ++first;
  std::size_t end = lines.size();
  while (end > first + 1 && !may_be_row(shape(end - 1), model)) --end;
  // Below a heading, a line with numbers is no part of the preamble.
  std::size_t first_with_numbers = first;
  for (std::size_t i = first; i-- > 0;) {
    const RowShape row = shape(i);
    if (is_heading(row, model)) {
      first = std::min(first, first_with_numbers);
      return lines.subspan(first, end - first);
    }
    if (may_be_row(row, model)) first = i;
    if (row.numbers > 0 && row.width() == model.width()) first_with_numbers = i;
  }
  // Numbers just above the first heading of a time, such as a station's position, are a preamble.
  constexpr std::size_t most_preamble = 4;
  for (std::size_t i = first; i + 1 < std::min(end, first + most_preamble + 2); ++i) {
    const RowShape row = shape(i);
    if (row.data > 0 || !is_heading(row, model) || !mentions_time(lead_cell(row, model))) continue;
    return find_body(lines.subspan(i, end - i), model);
  }
  return lines.subspan(first, end - first);
}

Headings find_headings(std::span<const TextLine> lines, std::span<const TextLine> comments,
                       const RowShape& model) {
  constexpr std::size_t most = 8;
  Headings found;
  const auto gather = [&](std::span<const TextLine> above) {
    for (const TextLine& line : above.last(std::min(most, above.size()))) {
      const std::string_view text = found.in_comment ? trimmed(line.text).substr(1) : line.text;
      // Above tabs, many names may stand between spaces.
      const bool by_spaces = model.separator == '\t' && model.filled > 2 &&
                             std::ssize(split(text, ' ')) == model.filled &&
                             text.find('\t') == std::string_view::npos;
      const RowShape row(text, by_spaces ? ' ' : model.separator);
      if (!is_heading(row, model)) continue;
      Words names = names_in(row, model);
      if (found.in_comment && std::ssize(names) < model.filled) continue;
      if (found.in_comment && names[0].empty()) names[0] = "#";  // the heading of row numbers
      found.rows.insert(found.rows.begin(), std::move(names));
    }
  };
  gather(lines);
  if (found.rows.empty()) {
    found.in_comment = true;
    gather(comments);
  }
  if (found.rows.empty()) return {};
  const auto names = std::find_if(found.rows.begin(), found.rows.end() - 1, [&](const Words& row) {
    if (std::any_of(row.begin(), row.end(), mentions_time)) return true;
    return !row[model.lead].empty() && std::none_of(row.begin(), row.end(), is_unit);
  });
  std::rotate(found.rows.begin(), names, names + 1);
  if (model.separator == ' ') {
    const auto misfits = [&](const Words& row) { return std::ssize(row) != model.width(); };
    found.line_up = !misfits(found.rows[0]);
    found.rows.erase(std::remove_if(found.rows.begin() + 1, found.rows.end(), misfits),
                     found.rows.end());
  }
  return found;
}

}  // namespace modejump::input
