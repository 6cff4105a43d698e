// How the input was understood, for `check` to show.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "solvers/problem/box.hpp"

namespace modejump {

/// What a schedule took from a file.
struct TableReading {
  struct Column {
    Index number = 0;  ///< from 1
    std::string name;  ///< empty if the file gives none
  };

  std::string key;  ///< "source[0].schedule"
  std::filesystem::path file;
  Column column;
  std::vector<Column> time_columns;  ///< none with `interval`
  Index rows = 0;
  Index skipped = 0;
  double first_time = 0;
  double last_time = 0;
  double minimum = 0;
  double maximum = 0;
  std::optional<std::string> epoch;  ///< the date at t = 0, if the rows are dated
};

/// A term of a load's expression that no schedule can follow.
struct MarchedTerm {
  std::string key;
  std::string term;
  std::string reason;  ///< continues a sentence that begins with the term
};

struct Readings {
  Index refine = 1;  ///< the parts into which each given cell was split along an axis
  std::vector<TableReading> tables;
  std::vector<MarchedTerm> marched_terms;
};

}  // namespace modejump
