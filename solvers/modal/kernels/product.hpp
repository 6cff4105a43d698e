// Thin matrix products, in tiles that stay in registers. Unlike a BLAS call it packs nothing, which
// is most of the work when the depth is a few live modes.
#pragma once

#include "solvers/modal/kernels/kernels.hpp"
#include "solvers/modal/kernels/lanes.hpp"

namespace modejump::MODEJUMP_ISA {

template <int rows>
MODEJUMP_INLINE void multiply_tile(const Product& p, Index row, Index column, Index columns) {
  std::array<Pack, rows> sums{};
  const double* left = p.left + row * p.left_row_stride;
  const double* right = p.right + column;
  for (Index k = 0; k < p.depth; ++k, left += p.left_column_stride, right += p.right_stride) {
    const Pack factor = load_pack(right, columns);
#pragma GCC unroll 4
    for (int r = 0; r < rows; ++r) sums[r] = sums[r] + factor * left[r * p.left_row_stride];
  }
  // The hardware does not follow short rows that are visited in turns.
  const Index ahead = p.out_stride <= 1024 ? rows * p.out_stride : 64;
#pragma GCC unroll 4
  for (int r = 0; r < rows; ++r) {
    const Index at = (row + r) * p.out_stride + column;
    prefetch_pack(p.out, at + ahead);
    if (p.addend != nullptr) {
      prefetch_pack(p.addend, at + ahead);
      sums[r] = sums[r] + load_pack(p.addend + at, columns);
    }
    store_pack(p.out + at, sums[r], columns);
  }
}

template <int rows>
MODEJUMP_INLINE void multiply_rows(const Product& p, Index row) {
  Index column = 0;
  for (; column + 2 * width <= p.columns; column += 2 * width) {
    multiply_tile<rows>(p, row, column, 2 * width);
  }
  if (column < p.columns) multiply_tile<rows>(p, row, column, p.columns - column);
}

inline void multiply(const Product& shared) {
  const Product product = shared;  // a copy that no store can alias
  Index row = 0;
  for (; row + 4 <= product.rows; row += 4) multiply_rows<4>(product, row);
  for (; row < product.rows; ++row) multiply_rows<1>(product, row);
}

}  // namespace modejump::MODEJUMP_ISA
