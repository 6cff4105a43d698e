// A rectangle of numbers in a text file.
#include <algorithm>

#include "io/input/data/sheet.hpp"
#include "io/input/data/stored_array.hpp"

namespace modejump::input {
namespace {

class CsvArray : public StoredArray {
 public:
  explicit CsvArray(const Sheet& sheet) : rows_(sheet.rows()) {
    const Index first = std::min(sheet.first_column(), sheet.model().data_end - 1);
    columns_ = sheet.model().data_end - first;
    for (Index row = 0; row < rows_; ++row) {
      const Index end = first + columns_;
      if (sheet.width(row) >= end && (sheet.width(row) == end || sheet.shape(row).data_end <= end))
        continue;
      sheet.fail(row, "has not as many numbers as the last rows; give as many in every row");
    }
    std::vector<char> marks;
    for (Index column = 0; column < columns_; ++column)
      marks.push_back(sheet.decimal_mark(first + column));
    values_.reserve(rows_ * columns_);
    for (Index row = 0; row < rows_; ++row) {
      for (Index column = 0; column < columns_; ++column) {
        values_.push_back(sheet.number(row, first + column, marks[column],
                                       "give a plain number in every cell, with no unit"));
      }
    }
  }

  Shape shape() const override { return {rows_, columns_}; }
  void read(const Shape& first, const Shape& count, std::span<double> values) override {
    for (Index row = 0; row < count[0]; ++row) {
      std::copy_n(&values_[(first[0] + row) * columns_ + first[1]], count[1],
                  &values[row * count[1]]);
    }
  }

 private:
  Index rows_;
  Index columns_ = 0;
  std::vector<double> values_;
};

}  // namespace

std::unique_ptr<StoredArray> open_csv(const std::filesystem::path& file,
                                      const SheetOptions& options) {
  return std::make_unique<CsvArray>(Sheet(file, options));
}

}  // namespace modejump::input
