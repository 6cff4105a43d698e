// Runs a LinePlan on a block of lines, one in each lane: gather into cache, transform, scatter.
#pragma once

#include "solvers/modal/kernels/circuit.hpp"
#include "solvers/modal/kernels/evolve.hpp"

namespace modejump::MODEJUMP_ISA {

/// Hardware does not prefetch across long strides, so the loops ask this many elements ahead.
constexpr Index prefetch_distance = 8;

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

template <bool gentle>
[[gnu::flatten]] void gather_evolved(const Evolution& shared, const ModeRun& run,
                                     const double* shifts, const LinePlan& plan, Index along,
                                     Pack* block) {
  const Evolution evolution = shared;  // copies that no store can alias
  const ModeRun modes = run;
  const Port* ports = plan.inputs.data();
  const auto length = static_cast<Index>(plan.inputs.size());
  const Pack across = load_pack(modes.eigenvalues, modes.count);
  // Two elements make a batch; the last of an odd number goes twice.
  for (Index i = 0; i < length; i += 2) {
    const Index j = lesser(i + 1, length - 1);
    const auto read = [&](const double* values) {
      prefetch_pack(values, (i + prefetch_distance) * along);
      prefetch_pack(values, (j + prefetch_distance) * along);
      return Batch(load_pack(values + i * along, modes.count),
                   load_pack(values + j * along, modes.count));
    };
    const double first = modes.shift + shifts[i];
    const double second = modes.shift + shifts[j];
    const Batch eigenvalues{across.re + first, across.im + first, across.re + second,
                            across.im + second};
    const Batch values = evolved<gentle>(evolution, eigenvalues, modes, read);
    block[ports[i].position] = Pack{values.a, values.b} * ports[i].factor;
    block[ports[j].position] = Pack{values.c, values.d} * ports[j].factor;
  }
}

inline void evolve_and_transform(const Evolution& evolution, const ModeRun& modes,
                                 const double* shifts, const LinePlan& plan, const Lines& lines,
                                 double* memory) {
  auto* block = reinterpret_cast<Pack*>(memory);
  const auto gather = is_gentle(evolution) ? gather_evolved<true> : gather_evolved<false>;
  gather(evolution, modes, shifts, plan, lines.along, block);
  run_circuit(plan, block);
  scatter_columns(plan, lines, block);
}

}  // namespace modejump::MODEJUMP_ISA
