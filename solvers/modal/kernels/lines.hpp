// Runs a LinePlan on a block of lines, one in each lane: gather into cache, transform, scatter.
#pragma once

#include "solvers/modal/kernels/evolve.hpp"
#include "solvers/modal/kernels/fft.hpp"
#include "solvers/modal/kernels/product.hpp"

namespace modejump::MODEJUMP_ISA {

/// Hardware does not prefetch across long strides, so the loops ask this many elements ahead.
constexpr Index prefetch_distance = 8;

MODEJUMP_INLINE void prefetch_pack(const double* data, Index offset) {
  const auto address = reinterpret_cast<std::uintptr_t>(data) + offset * sizeof(double);
  for (std::size_t byte = 0; byte <= sizeof(Pack); byte += 64) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the address may lie past the array
    __builtin_prefetch(reinterpret_cast<const void*>(address + (byte > 0 ? byte - 1 : 0)));
  }
}

template <bool backwards>
void run_twists(const Branch& branch, Pack* block) {
  for (const Twist& twist : branch.twists) {
    const auto [first, second, px, py, qx, qy] = twist;
    const Pack x = block[first];
    const Pack y = block[second];
    if constexpr (backwards) {
      const Pack p = x + y;
      const Pack q = times_i(x - y);
      block[first] = p * px + q * qx;
      block[second] = p * py + q * qy;
    } else {
      const Pack p = x * px + y * py;
      const Pack q = times_i(x * qx + y * qy);
      block[first] = p + q;
      block[second] = p - q;
    }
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

inline void run_circuit(const LinePlan& plan, Pack* block) {
  for (const int position : plan.cleared) block[position] = Pack{};
  if (!plan.circuit) return run_dense(plan.dense, plan.backwards, block);
  const Circuit& circuit = *plan.circuit;
  Pack* work = block + plan.block_size;
  if (plan.backwards) {
    for (const Branch& branch : circuit.branches) {
      run_fft<true>(branch.fft, block + branch.offset, work);
      run_twists<true>(branch, block);
    }
    for (std::size_t i = circuit.folds.size(); i-- > 0;) {
      butterfly2(block[circuit.folds[i].first], block[circuit.folds[i].second]);
    }
  } else {
    for (const Fold fold : circuit.folds) butterfly2(block[fold.first], block[fold.second]);
    for (const Branch& branch : circuit.branches) {
      run_twists<false>(branch, block);
      run_fft<false>(branch.fft, block + branch.offset, work);
    }
  }
}

/// Lines side by side: an element of each is one contiguous pack.
inline void gather_columns(const LinePlan& plan, const Lines lines, Pack* block) {
  const double* from = lines.data;
  for (const Port& port : plan.inputs) {
    prefetch_pack(from, prefetch_distance * lines.along);
    block[port.position] = load_pack(from, lines.count) * port.factor;
    from += lines.along;
  }
}

inline void scatter_columns(const LinePlan& plan, const Lines lines, const Pack* block) {
  double* to = lines.data;
  for (const Port& port : plan.outputs) {
    prefetch_pack(to, prefetch_distance * lines.along);
    store_pack(to, block[port.position] * port.factor, lines.count);
    to += lines.along;
  }
}

/// Lanes beyond the last line repeat it.
MODEJUMP_INLINE double* row_of(const Lines& lines, int lane) {
  return lines.data + lesser(lane, lines.count - 1) * lines.across;
}

/// Contiguous lines: squares of elements are transposed in registers.
MODEJUMP_INLINE void gather_square(const Port* ports, const Lines& lines, Index first, Index count,
                                   Pack* block) {
  std::array<Pack, width> square;
#pragma GCC unroll 8
  for (int r = 0; r < width; ++r) {
    square[r] = {load(row_of(lines, r) + first, count),
                 load(row_of(lines, r + width) + first, count)};
  }
  transpose(square);
#pragma GCC unroll 8
  for (int i = 0; i < width; ++i) {
    if (i < count) block[ports[first + i].position] = square[i] * ports[first + i].factor;
  }
}

MODEJUMP_INLINE void scatter_square(const Port* ports, const Lines& lines, Index first, Index count,
                                    const Pack* block) {
  std::array<Pack, width> square{};
#pragma GCC unroll 8
  for (int i = 0; i < width; ++i) {
    if (i < count) square[i] = block[ports[first + i].position] * ports[first + i].factor;
  }
  transpose(square);
#pragma GCC unroll 8
  for (int r = 0; r < width; ++r) {
    store(row_of(lines, r) + first, square[r].re, count);
    store(row_of(lines, r + width) + first, square[r].im, count);
  }
}

inline void transform_rows(const LinePlan& plan, const Lines lines, Pack* block) {
  const auto length = static_cast<Index>(plan.inputs.size());
  const Index whole = length - length % width;
  const Port* inputs = plan.inputs.data();
  const Port* outputs = plan.outputs.data();
  for (Index i = 0; i < whole; i += width) gather_square(inputs, lines, i, width, block);
  if (whole < length) gather_square(inputs, lines, whole, length - whole, block);
  run_circuit(plan, block);
  for (Index i = 0; i < whole; i += width) scatter_square(outputs, lines, i, width, block);
  if (whole < length) scatter_square(outputs, lines, whole, length - whole, block);
}

inline void transform(const LinePlan& plan, const Lines& lines, double* memory) {
  auto* block = reinterpret_cast<Pack*>(memory);
  if (lines.along == 1) return transform_rows(plan, lines, block);
  gather_columns(plan, lines, block);
  run_circuit(plan, block);
  scatter_columns(plan, lines, block);
}

inline void evolve_and_transform(const Evolution& shared, const ModeRun& first,
                                 const double* shifts, const LinePlan& plan, const Lines& lines,
                                 double* memory) {
  auto* block = reinterpret_cast<Pack*>(memory);
  const Evolution evolution = shared;  // a copy that no store can alias
  const Index along = lines.along;
  ModeRun modes = first;
  for (const Port& port : plan.inputs) {
    modes.shift = first.shift + *shifts++;
    const Pack values{evolved(evolution, modes, 0),
                      modes.count > width ? evolved(evolution, modes, width) : Vec{}};
    block[port.position] = values * port.factor;
    for (const double** coefficients : {&modes.initial, &modes.forcing}) {
      if (*coefficients == nullptr) continue;
      prefetch_pack(*coefficients, prefetch_distance * along);
      *coefficients += along;
    }
  }
  run_circuit(plan, block);
  scatter_columns(plan, lines, block);
}

}  // namespace modejump::MODEJUMP_ISA
