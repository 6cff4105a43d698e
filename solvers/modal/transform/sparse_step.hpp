// A banded matrix as a step of a LinePlan: it adds multiples of some elements of a block to others.
#pragma once

#include <array>
#include <vector>

#include "solvers/problem/box.hpp"

namespace modejump {

/// Column c has `height` entries, from row first_rows[c] on. The first rows must not fall.
struct Band {
  Index height = 0;
  std::vector<Index> first_rows;
  std::vector<double> entries;  ///< one column after another
};

/// Neighbouring rows share most of their columns, so they are summed together, in registers.
struct RowTiles {
  static constexpr int rows = 4;

  struct Tile {
    std::array<int, rows> targets{};
    int columns = 0;
  };

  std::vector<Tile> tiles;
  std::vector<int> sources;     ///< for each column of each tile
  std::vector<double> weights;  ///< `rows` for each of those
};

struct SparseStep {
  /// The vectors give each row and column its position in the block. Zeros are added to `spare`.
  SparseStep(const Band& band, const std::vector<int>& rows, const std::vector<int>& columns,
             int spare);

  RowTiles forwards;
  RowTiles backwards;  ///< the transpose
};

}  // namespace modejump
