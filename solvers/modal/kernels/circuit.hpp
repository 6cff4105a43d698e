// Runs the steps of a LinePlan on a block that is in cache.
#pragma once

#include "solvers/modal/kernels/fft.hpp"
#include "solvers/modal/kernels/product.hpp"

namespace modejump::MODEJUMP_ISA {

template <bool folded>
void twist_forwards(const Branch& branch, Pack* block) {
  const double fold = branch.fold;
  for (const Twist& twist : branch.twists) {
    const auto [first, second, px, py, qx, qy, first_mirror, second_mirror] = twist;
    const auto take = [&](int position, int mirror) {
      if (!folded) return block[position];
      const Pack value = block[position];
      const Pack image = block[mirror] * fold;
      block[mirror] = value - image;
      return value + image;
    };
    const Pack x = take(first, first_mirror);
    const Pack y = take(second, second_mirror);
    const Pack p = x * px + y * py;
    const Pack q = times_i(x * qx + y * qy);
    block[first] = p + q;
    block[second] = p - q;
  }
}

template <bool folded>
void twist_backwards(const Branch& branch, Pack* block) {
  const double fold = branch.fold;
  for (const Twist& twist : branch.twists) {
    const auto [first, second, px, py, qx, qy, first_mirror, second_mirror] = twist;
    const auto put = [&](Pack value, int position, int mirror) {
      block[position] = folded ? value + block[mirror] : value;
      if (folded) block[mirror] = (value - block[mirror]) * fold;
    };
    const Pack p = block[first] + block[second];
    const Pack q = times_i(block[first] - block[second]);
    put(p * px + q * qx, first, first_mirror);
    put(p * py + q * qy, second, second_mirror);
  }
}

inline void run_dense(const DenseStep& dense, bool backwards, Pack* block) {
  constexpr Index depth = 128;  // this much of the input stays in the fastest cache
  auto* in = reinterpret_cast<double*>(block + (backwards ? dense.size : 0));
  auto* out = reinterpret_cast<double*>(block + (backwards ? 0 : dense.size));
  const Index row_stride = backwards ? dense.stride : 1;
  const Index column_stride = backwards ? 1 : dense.stride;
  for (Index k = 0; k < dense.size; k += depth) {
    multiply({dense.size, lesser(depth, dense.size - k), 2 * width,
              dense.matrix + k * column_stride, row_stride, column_stride, in + k * 2 * width,
              2 * width, out, out, 2 * width});
  }
}

inline void run_tiles(const RowTiles& matrix, Pack* block) {
  const int* source = matrix.sources.data();
  const double* weights = matrix.weights.data();
  for (const RowTiles::Tile& tile : matrix.tiles) {
    std::array<Pack, RowTiles::rows> sums{};
    for (const int* end = source + tile.columns; source < end; ++source) {
      const Pack value = block[*source];
#pragma GCC unroll 4
      for (Pack& sum : sums) sum = sum + value * *weights++;
    }
#pragma GCC unroll 4
    for (int r = 0; r < RowTiles::rows; ++r) {
      block[tile.targets[r]] = block[tile.targets[r]] + sums[r];
    }
  }
}

template <bool backwards>
void run_ffts(const Branch& branch, Pack* block, Pack* work) {
  for (Index i = 0; i < branch.sequences; ++i) {
    run_fft<backwards>(branch.fft, block + branch.offset + i * branch.fft.size, work);
  }
}

inline void run_forwards(const LinePlan& plan, Pack* block) {
  if (plan.spread) run_tiles(plan.spread->forwards, block);
  for (const Branch& branch : *plan.circuit) {
    (branch.fold != 0 ? twist_forwards<true> : twist_forwards<false>)(branch, block);
    run_stage<false>(branch.symmetric, block);
    run_ffts<false>(branch, block, block + plan.block_size);
  }
  if (plan.bypass) run_tiles(plan.bypass->forwards, block);
}

inline void run_backwards(const LinePlan& plan, Pack* block) {
  if (plan.bypass) run_tiles(plan.bypass->backwards, block);
  for (auto branch = plan.circuit->rbegin(); branch != plan.circuit->rend(); ++branch) {
    run_ffts<true>(*branch, block, block + plan.block_size);
    run_stage<true>(branch->symmetric, block);
    (branch->fold != 0 ? twist_backwards<true> : twist_backwards<false>)(*branch, block);
  }
  if (plan.spread) run_tiles(plan.spread->backwards, block);
}

inline void run_circuit(const LinePlan& plan, Pack* block) {
  for (const int position : plan.cleared) block[position] = Pack{};
  if (!plan.circuit) return run_dense(plan.dense, plan.backwards, block);
  plan.backwards ? run_backwards(plan, block) : run_forwards(plan, block);
}

}  // namespace modejump::MODEJUMP_ISA
