#include "solvers/linear/supernodal_cholesky.hpp"

#include <cblas.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/problem/wide_vectors.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): LAPACK's name
extern "C" void dpotrf_(const char* triangle, const int* order, double* matrix, const int* stride,
                        int* failure, std::size_t letters);

namespace modejump {
namespace {

/// Narrower supernodes are not worth a call to the BLAS.
constexpr Index least_blas_width = 8;

/// sums[i] = row `row` + i of the first `columns` columns, times row `row`.
void multiply_rows(const Supernode& node, Index row, Index columns, double* sums) {
  const Index count = node.height - row;
  std::fill_n(sums, count, 0.0);
  for (Index c = 0; c < columns; ++c) {
    const double* column = node.values + c * node.height + row;
    const double entry = column[0];
#pragma omp simd
    for (Index i = 0; i < count; ++i) sums[i] += entry * column[i];
  }
}

class LeftLooking {
 public:
  LeftLooking(const SparseMatrix& matrix, std::span<const Index> order,
              std::span<const Supernode> factor)
      : matrix_(matrix),
        order_(order),
        factor_(factor),
        row_of_(order.size()),
        node_of_(order.size()),
        places_(order.size()),
        first_waiting_(factor.size(), none),
        next_waiting_(factor.size()),
        rows_done_(factor.size()) {
    for (Index row = 0; row < std::ssize(order); ++row) row_of_[order[row]] = row;
    Index highest = 0;
    for (Index s = 0; s < std::ssize(factor); ++s) {
      std::fill_n(&node_of_[factor[s].rows[0]], factor[s].width, s);
      highest = std::max(highest, factor[s].height);
    }
    targets_.resize(highest);
    products_.resize(highest * std::min(highest, panel_width));
  }

  /// Finishes a supernode, after all those before it. Returns false at a pivot that is not
  /// positive.
  bool finish(Index s) {
    const Supernode& node = factor_[s];
    copy_matrix(node);
    for (Index earlier = first_waiting_[s]; earlier != none;) {
      const Supernode& source = factor_[earlier];
      const Index first = rows_done_[earlier];
      Index end = first;
      while (end < source.height && node_of_[source.rows[end]] == s) ++end;
      update(source, first, end, node);
      enqueue(std::exchange(earlier, next_waiting_[earlier]), end);
    }
    enqueue(s, node.width);
    return node.width < least_blas_width ? eliminate_narrow(node) : eliminate_wide(node);
  }

 private:
  static constexpr Index none = -1;
  static constexpr Index panel_width = 192;

  /// A supernode waits for the one that holds the column of its next row.
  void enqueue(Index s, Index rows_done) {
    rows_done_[s] = rows_done;
    if (rows_done == factor_[s].height) return;
    next_waiting_[s] = std::exchange(first_waiting_[node_of_[factor_[s].rows[rows_done]]], s);
  }

  void copy_matrix(const Supernode& node) {
    for (Index i = 0; i < node.height; ++i) places_[node.rows[i]] = i;
    for (Index j = 0; j < node.width; ++j) {
      const Index unknown = order_[node.rows[j]];
      for (Index k = matrix_.starts[unknown]; k < matrix_.starts[unknown + 1]; ++k) {
        const Index row = row_of_[matrix_.columns[k]];
        if (row >= node.rows[j]) node.values[j * node.height + places_[row]] = matrix_.values[k];
      }
    }
  }

  /// The rows of `source` from `first` up to `end` are columns of `node`.
  WIDE_VECTORS void update(const Supernode& source, Index first, Index end, const Supernode& node) {
    for (Index i = first; i < source.height; ++i) targets_[i] = places_[source.rows[i]];
    const auto subtract = [&](Index j, const double* sums) {
      double* column = node.values + targets_[j] * node.height;
      for (Index i = j; i < source.height; ++i) column[targets_[i]] -= sums[i - j];
    };
    if (source.width < least_blas_width || end - first == 1) {
      for (Index j = first; j < end; ++j) {
        multiply_rows(source, j, source.width, products_.data());
        subtract(j, products_.data());
      }
      return;
    }
    const auto stride = static_cast<int>(source.height);
    for (; first < end; first += panel_width) {
      const auto rows = static_cast<int>(source.height - first);
      const auto columns = static_cast<int>(std::min(panel_width, end - first));
      const double* block = source.values + first;
      cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, rows, columns,
                  static_cast<int>(source.width), 1, block, stride, block, stride, 0,
                  products_.data(), rows);
      for (Index j = 0; j < columns; ++j) subtract(first + j, &products_[j * rows + j]);
    }
  }

  WIDE_VECTORS bool eliminate_narrow(const Supernode& node) {
    for (Index j = 0; j < node.width; ++j) {
      double* column = node.values + j * node.height + j;
      multiply_rows(node, j, j, products_.data());
      const double pivot = column[0] - products_[0];
      if (!(pivot > 0)) return false;
      const double root = std::sqrt(pivot);
      for (Index i = 0; i < node.height - j; ++i) column[i] = (column[i] - products_[i]) / root;
    }
    return true;
  }

  static bool eliminate_wide(const Supernode& node) {
    const auto width = static_cast<int>(node.width);
    const auto height = static_cast<int>(node.height);
    int failure = 0;
    dpotrf_("L", &width, node.values, &height, &failure, 1);
    if (failure != 0) return false;
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit, height - width,
                width, 1, node.values, height, node.values + width, height);
    return true;
  }

  const SparseMatrix& matrix_;
  std::span<const Index> order_;
  std::span<const Supernode> factor_;
  std::vector<Index> row_of_;   ///< by unknown
  std::vector<Index> node_of_;  ///< by column
  std::vector<Index> places_;   ///< by row, in the supernode at hand
  std::vector<Index> targets_;  ///< those of the rows of one update
  /// By supernode: a list of the earlier ones that have an update for it.
  std::vector<Index> first_waiting_;
  std::vector<Index> next_waiting_;
  std::vector<Index> rows_done_;
  Vector products_;
};

}  // namespace

bool fill_factor(const SparseMatrix& matrix, std::span<const Index> order,
                 std::span<const Supernode> factor, const Poll& poll) {
  LeftLooking factoriser(matrix, order, factor);
  constexpr Index entries_between_polls = 1 << 16;
  Index entries = 0;
  for (Index s = 0; s < std::ssize(factor); ++s) {
    if (!factoriser.finish(s)) return false;
    entries += factor[s].width * factor[s].height;
    if (entries < entries_between_polls) continue;
    entries = 0;
    if (poll) poll();
  }
  return true;
}

}  // namespace modejump
