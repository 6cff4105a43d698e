// Matrices for the sparse factorisation, with no problem behind them.
#pragma once

#include <array>
#include <cmath>
#include <functional>

#include "solvers/linear/sparse_matrix.hpp"

namespace modejump::testing {

/// A little over half of the points, with pores some ten points wide.
inline bool in_sponge(const Point& point) {
  const auto [x, y, z] = std::array<double, 3>{1.0 * point[0], 1.0 * point[1], 1.0 * point[2]};
  return std::sin(0.31 * x + std::sin(0.2 * y)) * std::cos(0.27 * y + 0.1 * z) +
             std::sin(0.33 * z + 2 * std::cos(0.17 * x)) * std::cos(0.21 * x) +
             0.5 * std::sin(0.4 * y) >
         -0.1;
}

/// The seven-point Laplacian on the points of a box that `holds` keeps, with zero beyond them.
inline SparseMatrix grid_matrix(const Point& counts,
                                const std::function<bool(const Point&)>& holds = {}) {
  const Box box{3, {}, counts};
  std::vector<Index> rows(box.size(), -1);
  for (Index i = 0, row = 0; i < box.size(); ++i) {
    if (!holds || holds(box.point(i))) rows[i] = row++;
  }
  SparseMatrix matrix;
  for (Index i = 0; i < box.size(); ++i) {
    if (rows[i] < 0) continue;
    SparseMatrix::Entries entries{{rows[i], 6}};
    for (int side = 0; side < 6; ++side) {
      Point next = box.point(i);
      next[side / 2] += side % 2 == 0 ? -1 : 1;
      if (box.contains(next) && rows[box.offset(next)] >= 0) {
        entries.emplace_back(rows[box.offset(next)], -1);
      }
    }
    matrix.append_row(entries);
  }
  return matrix;
}

}  // namespace modejump::testing
