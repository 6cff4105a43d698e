#include "solvers/linear/sparse_matrix.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/problem/array.hpp"

namespace modejump {

SparseMatrix SparseMatrix::diagonal_matrix(Index size, double value) {
  SparseMatrix matrix{std::vector<Index>(size + 1), std::vector<Index>(size), Vector(size, value)};
  std::iota(matrix.starts.begin(), matrix.starts.end(), Index{0});
  std::iota(matrix.columns.begin(), matrix.columns.end(), Index{0});
  return matrix;
}

void SparseMatrix::reserve(std::size_t entries) {
  columns.reserve(entries);
  values.reserve(entries);
  advise_huge_pages(columns.data(), entries * sizeof(Index));
  advise_huge_pages(values.data(), entries * sizeof(double));
}

void SparseMatrix::append_row(Entries& entries) {
  std::sort(entries.begin(), entries.end());
  for (const auto& [column, value] : entries) {
    if (std::ssize(columns) > starts.back() && columns.back() == column) {
      values.back() += value;
    } else {
      columns.push_back(column);
      values.push_back(value);
    }
  }
  starts.push_back(std::ssize(columns));
  entries.clear();
}

Index SparseMatrix::diagonal_position(Index row) const {
  const auto first = columns.begin();
  return std::lower_bound(first + starts[row], first + starts[row + 1], row) - first;
}

double SparseMatrix::absolute_row_sum(Index row) const {
  double sum = 0;
  for (Index k = starts[row]; k < starts[row + 1]; ++k) sum += std::abs(values[k]);
  return sum;
}

void SparseMatrix::multiply(std::span<const double> x, std::span<double> y) const {
  const Index rows = size();
#pragma omp parallel for if (rows >= parallel_threshold)
  for (Index row = 0; row < rows; ++row) {
    double sum = 0;
    for (Index k = starts[row]; k < starts[row + 1]; ++k) sum += values[k] * x[columns[k]];
    y[row] = sum;
  }
}

SparseMatrix SparseMatrix::times(const SparseMatrix& right, double shift) const {
  SparseMatrix product;
  product.reserve(std::max(values.size(), right.values.size()));
  Entries entries;
  for (Index row = 0; row < size(); ++row) {
    entries.emplace_back(row, shift);
    for (Index k = starts[row]; k < starts[row + 1]; ++k) {
      for (Index j = right.starts[columns[k]]; j < right.starts[columns[k] + 1]; ++j) {
        entries.emplace_back(right.columns[j], values[k] * right.values[j]);
      }
    }
    product.append_row(entries);
  }
  return product;
}

}  // namespace modejump
