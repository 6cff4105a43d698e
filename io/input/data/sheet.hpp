// Rows and columns in a text file, as spreadsheets, scripts and loggers write them. The file is
// read and cut into cells once; a column then costs time in proportion to the rows.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/input/data/sheet_layout.hpp"

namespace modejump::input {

struct SheetOptions {
  char decimal = 0;         ///< the decimal mark, if the case gives it
  bool one_column = false;  ///< one value a line would do, so that "0,5" may be one number
};

/// Its errors are InputErrors that name the line. Rows and columns count from 0.
class Sheet {
 public:
  Sheet(const std::filesystem::path& file, SheetOptions options);
  Sheet(const Sheet&) = delete;
  Sheet& operator=(const Sheet&) = delete;

  Index rows() const { return std::ssize(rows_); }
  Index columns() const { return columns_; }
  Index width(Index row) const { return first_cell_[row + 1] - first_cell_[row]; }
  /// Empty beyond the row's end.
  std::string_view cell(Index row, Index column) const;
  RowShape shape(Index row) const { return {rows_[row].text, model_->separator}; }
  /// A typical row.
  const RowShape& model() const { return *model_; }
  const Headings& headings() const { return headings_; }

  /// The first that is neither an empty margin nor the row numbers that pandas writes.
  Index first_column() const { return first_column_; }
  bool counts_rows(Index column) const;
  /// The rows of empty cells just above this one, which are not among the `rows`.
  Index empty_rows_before(Index row) const;

  /// Refuses a column that has two readings, such as one whose only marks are as in 1,500.
  char decimal_mark(Index column) const;
  /// Refuses any other cell.
  double number(Index row, Index column, char decimal, std::string_view remedy) const;
  /// Refuses a row whose cells may have slipped into other columns.
  void require_aligned(Index row) const;

  /// "a.csv:12"
  std::string place(Index row) const;
  [[noreturn]] void fail(Index row, std::string_view problem) const;

 private:
  /// What the numbers of some cells say about their marks.
  struct Marks {
    bool point = false;  ///< some number can only be read with a decimal point
    bool comma = false;
  };

  std::vector<TextLine> read_lines();
  bool commas_are_decimal() const;
  void cut_cells();
  void find_first_column();
  const Marks& marks_of_file() const;

  std::string name_;
  std::string text_;
  char decimal_;
  std::vector<TextLine> lines_;  ///< neither empty nor comments
  std::span<const TextLine> rows_;
  std::optional<RowShape> model_;
  Headings headings_;
  Index columns_ = 0;
  Index first_column_ = 0;
  std::vector<Index> first_cell_;         ///< of each row in `cell_ends_`
  std::vector<std::uint32_t> cell_ends_;  ///< within their lines
  mutable std::optional<Marks> marks_;
};

}  // namespace modejump::input
