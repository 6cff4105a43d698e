// A square matrix in compressed rows. A symmetric one is also its own compressed columns.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "solvers/linear/vector.hpp"
#include "solvers/problem/box.hpp"

namespace modejump {

struct SparseMatrix {
  using Entries = std::vector<std::pair<Index, double>>;

  std::vector<Index> starts{0};
  std::vector<Index> columns;  ///< increasing within a row, which always holds its diagonal
  Vector values;

  static SparseMatrix diagonal_matrix(Index size, double value);

  Index size() const { return std::ssize(starts) - 1; }
  /// Takes (column, value) pairs in any order, adds up repeats, and empties `entries`.
  void append_row(Entries& entries);
  void reserve(std::size_t entries);
  /// Where a row's diagonal entry is in `columns` and `values`.
  Index diagonal_position(Index row) const;
  double& diagonal(Index row) { return values[diagonal_position(row)]; }
  double absolute_row_sum(Index row) const;

  /// y = this x; they must not overlap.
  void multiply(std::span<const double> x, std::span<double> y) const;
  /// this right + shift I
  SparseMatrix times(const SparseMatrix& right, double shift) const;
};

}  // namespace modejump
