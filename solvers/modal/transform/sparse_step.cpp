#include "solvers/modal/transform/sparse_step.hpp"

#include <algorithm>
#include <utility>

namespace modejump {
namespace {

/// `reach(first, last)` bounds the columns in which those rows have entries.
template <class Reach, class Entry>
RowTiles tile_rows(const std::vector<int>& targets, const std::vector<int>& sources, int spare,
                   Reach reach, Entry entry) {
  constexpr Index widest = 128;  // a long sum keeps more digits in pieces
  const Index rows = std::ssize(targets);
  const auto columns_of = [&](Index row) {
    return reach(row, std::min(row + RowTiles::rows, rows) - 1);
  };
  Index total = 0;
  for (Index row = 0; row < rows; row += RowTiles::rows) {
    const auto [first, end] = columns_of(row);
    total += end - first;
  }
  RowTiles result;
  result.sources.reserve(total);
  result.weights.reserve(total * RowTiles::rows);
  for (Index row = 0; row < rows; row += RowTiles::rows) {
    RowTiles::Tile tile;
    for (int r = 0; r < RowTiles::rows; ++r) {
      tile.targets[r] = row + r < rows ? targets[row + r] : spare;
    }
    const auto [first, end] = columns_of(row);
    for (Index column = first; column < end; ++column) {
      if ((column - first) % widest == 0) result.tiles.push_back(tile);
      ++result.tiles.back().columns;
      result.sources.push_back(sources[column]);
      for (Index r = row; r < row + RowTiles::rows; ++r) {
        result.weights.push_back(r < rows ? entry(r, column) : 0);
      }
    }
  }
  return result;
}

}  // namespace

SparseStep::SparseStep(const Band& band, const std::vector<int>& rows,
                       const std::vector<int>& columns, int spare) {
  const std::vector<Index>& starts = band.first_rows;
  const auto entry = [&](Index row, Index column) {
    const Index i = row - starts[column];
    return i >= 0 && i < band.height ? band.entries[column * band.height + i] : 0;
  };
  const auto first_after = [&](Index row) {
    return std::upper_bound(starts.begin(), starts.end(), row) - starts.begin();
  };
  const auto columns_in = [&](Index first, Index last) {
    return std::pair(first_after(first - band.height), first_after(last));
  };
  const auto rows_in = [&](Index first, Index last) {
    return std::pair(starts[first], starts[last] + band.height);
  };
  forwards = tile_rows(rows, columns, spare, columns_in, entry);
  backwards =
      tile_rows(columns, rows, spare, rows_in, [&](Index i, Index j) { return entry(j, i); });
}

}  // namespace modejump
