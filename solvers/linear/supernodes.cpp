#include "solvers/linear/supernodes.hpp"

#include <omp.h>

#include <algorithm>
#include <array>

#include "solvers/linear/flush_subnormals.hpp"
#include "solvers/problem/array.hpp"
#include "solvers/problem/wide_vectors.hpp"

namespace modejump {
namespace {

/// A panel holds this many right sides, row by row.
constexpr Index lanes = 16;

/// These two let so many columns of L act on a row while it is in registers.
template <Index columns>
void forward(const Supernode& node, Index first, double* panel) {
  const double* values = node.values + first * node.height;
  std::array<std::array<double, lanes>, columns> known;
  for (Index j = 0; j < columns; ++j) {
    double* row = panel + lanes * node.rows[first + j];
    const double inverse = 1 / values[j * node.height + first + j];
#pragma omp simd
    for (Index l = 0; l < lanes; ++l) {
      double value = row[l];
      for (Index c = 0; c < j; ++c) value -= values[c * node.height + first + j] * known[c][l];
      row[l] = known[j][l] = value * inverse;
    }
  }
  for (Index i = first + columns; i < node.height; ++i) {
    double* row = panel + lanes * node.rows[i];
    std::array<double, columns> entries;
    for (Index c = 0; c < columns; ++c) entries[c] = values[c * node.height + i];
#pragma omp simd
    for (Index l = 0; l < lanes; ++l) {
      double value = row[l];
#pragma GCC unroll 8
      for (Index c = 0; c < columns; ++c) value -= entries[c] * known[c][l];
      row[l] = value;
    }
  }
}

template <Index columns>
void back(const Supernode& node, Index first, double* panel) {
  const double* values = node.values + first * node.height;
  std::array<std::array<double, lanes>, columns> sums{};
  for (Index i = node.height - 1; i >= first + columns; --i) {
    const double* row = panel + lanes * node.rows[i];
#pragma GCC unroll 8
    for (Index c = 0; c < columns; ++c) {
      const double entry = values[c * node.height + i];
#pragma omp simd
      for (Index l = 0; l < lanes; ++l) sums[c][l] += entry * row[l];
    }
  }
  for (Index j = columns - 1; j >= 0; --j) {
    double* row = panel + lanes * node.rows[first + j];
    const double inverse = 1 / values[j * node.height + first + j];
    for (Index l = 0; l < lanes; ++l) row[l] = (row[l] - sums[j][l]) * inverse;
    for (Index c = 0; c < j; ++c) {
      const double entry = values[c * node.height + first + j];
      for (Index l = 0; l < lanes; ++l) sums[c][l] += entry * row[l];
    }
  }
}

WIDE_VECTORS void substitute(std::span<const Supernode> factor, double* panel) {
  for (const Supernode& node : factor) {
    Index j = 0;
    for (; j + 8 <= node.width; j += 8) forward<8>(node, j, panel);
    for (; j + 3 <= node.width; j += 3) forward<3>(node, j, panel);
    for (; j < node.width; ++j) forward<1>(node, j, panel);
  }
  for (Index s = std::ssize(factor) - 1; s >= 0; --s) {
    const Supernode& node = factor[s];
    Index j = node.width;
    for (; j >= 8; j -= 8) back<8>(node, j - 8, panel);
    for (; j >= 3; j -= 3) back<3>(node, j - 3, panel);
    for (; j > 0; --j) back<1>(node, j - 1, panel);
  }
}

}  // namespace

void substitute_each(std::span<const Supernode> factor, std::span<const Index> order,
                     std::span<Vector> vectors, Array& room) {
  const Index size = std::ssize(order);
  const Index count = std::ssize(vectors);
  const Index panels = (count + lanes - 1) / lanes;
  const Index threads =
      size < parallel_threshold ? 1 : std::clamp<Index>(panels, 1, omp_get_max_threads());
  if (room.size() < threads * size * lanes) room = Array(threads * size * lanes);
  std::vector<Index> row_of(size);
  for (Index row = 0; row < size; ++row) row_of[order[row]] = row;
#pragma omp parallel for if (threads > 1)
  for (Index thread = 0; thread < threads; ++thread) {
    [[maybe_unused]] const FlushSubnormals flush;
    double* panel = room.data() + thread * size * lanes;
    for (Index first = thread * lanes; first < count; first += threads * lanes) {
      const auto own = vectors.subspan(first, std::min(lanes, count - first));
      for (Index i = 0; i < size; ++i) {
        double* row = panel + lanes * row_of[i];
        for (Index l = 0; l < lanes; ++l) row[l] = l < std::ssize(own) ? own[l][i] : 0;
      }
      substitute(factor, panel);
      for (Index i = 0; i < size; ++i) {
        for (Index l = 0; l < std::ssize(own); ++l) own[l][i] = panel[lanes * row_of[i] + l];
      }
    }
  }
}

}  // namespace modejump
