// Runs an FftPlan on a block, one sequence in each vector lane, so no butterfly needs a shuffle.
// Forwards it decimates in frequency. Backwards it is the transpose, which decimates in time: the
// same sum, with x[k] at position[k] and y in order.
#pragma once

#include <numbers>

#include "solvers/modal/kernels/lanes.hpp"
#include "solvers/modal/transform/line_plan.hpp"

namespace modejump::MODEJUMP_ISA {

/// A loop within a butterfly of this capacity. It is unrolled if the radix is a constant.
template <int capacity, class Body>
MODEJUMP_INLINE void repeat(int count, Body body) {
  if constexpr (capacity < largest_radix) {
#pragma GCC unroll 13
    for (int i = 0; i < count; ++i) body(i);
  } else {
    for (int i = 0; i < count; ++i) body(i);
  }
}

MODEJUMP_INLINE void butterfly2(Pack& a, Pack& b) {
  const Pack first = a;
  a = first + b;
  b = first - b;
}

MODEJUMP_INLINE void butterfly4(Pack& a, Pack& b, Pack& c, Pack& d) {
  const Pack even_sum = a + c;
  const Pack even_difference = a - c;
  const Pack odd_sum = b + d;
  const Pack odd_difference = times_i(b - d);
  a = even_sum + odd_sum;
  b = even_difference + odd_difference;
  c = even_sum - odd_sum;
  d = even_difference - odd_difference;
}

MODEJUMP_INLINE void butterfly8(Pack* v) {
  constexpr double root_half = std::numbers::sqrt2 / 2;
  butterfly4(v[0], v[2], v[4], v[6]);
  butterfly4(v[1], v[3], v[5], v[7]);
  const std::array even{v[0], v[2], v[4], v[6]};
  const std::array odd{v[1], (v[3] + times_i(v[3])) * root_half, times_i(v[5]),
                       (times_i(v[7]) - v[7]) * root_half};
#pragma GCC unroll 4
  for (int j = 0; j < 4; ++j) {
    v[j] = even[j] + odd[j];
    v[j + 4] = even[j] - odd[j];
  }
}

/// Any odd radix up to `capacity`. Terms k and radix - k share their cosine and sine.
template <int capacity>
MODEJUMP_INLINE void butterfly_odd(Pack* v, int radix, const Complex* roots) {
  const int half = radix / 2;
  const Pack first = v[0];
  std::array<Pack, capacity / 2> sums;
  std::array<Pack, capacity / 2> differences;
  repeat<capacity>(half, [&](int k) {
    sums[k] = v[k + 1] + v[radix - 1 - k];
    differences[k] = v[k + 1] - v[radix - 1 - k];
    v[0] = v[0] + sums[k];
  });
  repeat<capacity>(half, [&](int i) {
    const int j = i + 1;
    Pack cosines = first + sums[0] * roots[j].re;
    Pack sines = differences[0] * roots[j].im;
    int power = j;
    repeat<capacity>(half - 1, [&](int k) {
      power += power + j < radix ? j : j - radix;
      cosines = cosines + sums[k + 1] * roots[power].re;
      sines = sines + differences[k + 1] * roots[power].im;
    });
    v[j] = cosines + times_i(sines);
    v[radix - j] = cosines - times_i(sines);
  });
}

/// Calls `run` with the radix as a constant if it is a small one, and otherwise with 0.
template <int... small, class Run>
MODEJUMP_INLINE void with_fixed_radix(int radix, Run run) {
  if (!((radix == small && (run(std::integral_constant<int, small>{}), true)) || ...)) {
    run(std::integral_constant<int, 0>{});
  }
}

/// One stage over `size` elements. A `fixed` radix of 0 stands for any odd one.
template <bool backwards, int fixed>
[[gnu::flatten, gnu::noinline]] void run_stage(const FftStage& stage, Pack* x, Index size) {
  constexpr int capacity = fixed > 0 ? fixed : largest_radix;
  const int radix = fixed > 0 ? fixed : stage.radix;
  const Index stride = stage.length / radix;
  const Complex* roots = stage.roots.data();
  for (Pack* sequence = x; sequence < x + size; sequence += stride * radix) {
    const Complex* twiddles = stage.twiddles.data();
    for (Index k = 0; k < stride; ++k, twiddles += radix - 1) {
      std::array<Pack, capacity> v;
      const auto twiddle = [&] {
        repeat<capacity>(radix - 1, [&](int r) { v[r + 1] = v[r + 1] * twiddles[r]; });
      };
      repeat<capacity>(radix, [&](int r) { v[r] = sequence[k + r * stride]; });
      if (backwards && k > 0) twiddle();
      if constexpr (fixed == 2) {
        butterfly2(v[0], v[1]);
      } else if constexpr (fixed == 4) {
        butterfly4(v[0], v[1], v[2], v[3]);
      } else if constexpr (fixed == 8) {
        butterfly8(v.data());
      } else {
        butterfly_odd<capacity>(v.data(), radix, roots);
      }
      if (!backwards && k > 0) twiddle();
      repeat<capacity>(radix, [&](int r) { sequence[k + r * stride] = v[r]; });
    }
  }
}

template <bool backwards>
void run_stage(const FftStage& stage, Pack* x, Index size) {
  with_fixed_radix<8, 4, 2, 3, 5, 7, 9, 11, 13>(
      stage.radix, [&](auto fixed) { run_stage<backwards, fixed()>(stage, x, size); });
}

template <bool backwards, int fixed>
[[gnu::flatten, gnu::noinline]] void run_stage(const SymmetricStage& stage, Pack* block) {
  constexpr int capacity = fixed > 0 ? fixed : largest_radix;
  const int radix = fixed > 0 ? fixed : stage.radix;
  const double symmetry = stage.symmetry;
  const Complex* roots = stage.roots.data();
  const Complex* twiddles = stage.twiddles.data();
  const int* end = stage.positions.data() + stage.positions.size();
  for (const int* at = stage.positions.data(); at < end; at += radix, twiddles += radix - 1) {
    std::array<Pack, capacity> v;
    const auto mirror = [&] {
      repeat<capacity>(radix / 2, [&](int r) { v[radix - 1 - r] = v[radix - 1 - r] * symmetry; });
    };
    const auto twiddle = [&] {
      repeat<capacity>(radix - 1, [&](int r) { v[r + 1] = v[r + 1] * twiddles[r]; });
    };
    repeat<capacity>(radix, [&](int r) { v[r] = block[at[r]]; });
    backwards ? twiddle() : mirror();
    butterfly_odd<capacity>(v.data(), radix, roots);
    backwards ? mirror() : twiddle();
    repeat<capacity>(radix, [&](int r) { block[at[r]] = v[r]; });
  }
}

template <bool backwards>
void run_stage(const SymmetricStage& stage, Pack* block) {
  if (stage.positions.empty()) return;
  with_fixed_radix<3, 5, 7, 9, 11, 13>(
      stage.radix, [&](auto fixed) { run_stage<backwards, fixed()>(stage, block); });
}

/// Depth first, until the sequences fit the fastest cache.
template <bool backwards>
void run_stages(const FftStage* stage, const FftStage* end, Pack* x, Index size) {
  constexpr Index cached = 16384 / sizeof(Pack);
  if (stage == end) return;
  if (!backwards) run_stage<false>(*stage, x, size);
  const Index part = size <= cached ? size : stage->length / stage->radix;
  for (Index first = 0; first < size; first += part) {
    run_stages<backwards>(stage + 1, end, x + first, part);
  }
  if (backwards) run_stage<true>(*stage, x, size);
}

template <bool backwards>
void run_fft(const FftPlan& plan, Pack* x, Pack* work) {
  if (!plan.convolution) {
    const FftStage* stages = plan.stages.data();
    return run_stages<backwards>(stages, stages + plan.stages.size(), x, plan.size);
  }
  const FftPlan& padded = *plan.convolution;
  for (Index k = 0; k < plan.size; ++k) work[k] = x[k] * plan.chirp[k];
  for (Index k = plan.size; k < padded.size; ++k) work[k] = Pack{};
  run_fft<false>(padded, work, nullptr);
  for (Index k = 0; k < padded.size; ++k) work[k] = work[k] * plan.chirp_spectrum[k];
  // The same sum again is the inverse, read in reverse.
  run_fft<true>(padded, work, nullptr);
  for (Index j = 0; j < plan.size; ++j) x[j] = work[j == 0 ? 0 : padded.size - j] * plan.chirp[j];
}

}  // namespace modejump::MODEJUMP_ISA
