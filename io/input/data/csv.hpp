// A rectangle of numbers in a text file, as spreadsheets and scripts of any country write it.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/input/text.hpp"
#include "solvers/problem/box.hpp"

namespace modejump::input {

struct Csv {
  Index columns = 0;
  std::vector<double> values;  ///< row by row
  std::vector<int> lines;      ///< of each row in the file
  Words header;                ///< a name for each column and for any remarks, or none

  Index rows() const { return std::ssize(lines); }
};

/// `one_column` says that one value a line would do, so that "0,5" may be one number.
/// Throws InputError, naming the line, for whatever is unreadable or ambiguous.
Csv read_csv(const std::filesystem::path& file, bool one_column);

}  // namespace modejump::input
