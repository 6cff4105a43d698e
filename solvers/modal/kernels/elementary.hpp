// log1p, exp and expm1 on vectors, each to a few units in the last place.
#pragma once

#include <numbers>

#include "solvers/modal/kernels/lanes.hpp"

namespace modejump::MODEJUMP_ISA {

/// Adding this to a small number rounds it to an integer and leaves that in the low bits.
constexpr double integer_shift = 0x1.8p52;

/// sum of c[i] x^i, as two chains that the processor can run side by side.
template <std::size_t terms>
MODEJUMP_INLINE Vec series(const std::array<double, terms>& c, Vec x) {
  static_assert(terms % 2 == 0);
  const Vec square = x * x;
  Vec even = broadcast(c[terms - 2]);
  Vec odd = broadcast(c[terms - 1]);
#pragma GCC unroll 8
  for (int i = terms - 4; i >= 0; i -= 2) {
    even = even * square + c[i];
    odd = odd * square + c[i + 1];
  }
  return even + odd * x;
}

/// For y in [-1, 1e300]. At -1 it gives about -709 rather than -infinity.
MODEJUMP_INLINE Vec log_one_plus(Vec y) {
  // 1 + y = 2^e (1 + f), with 1 + f within a factor sqrt(2) of 1. Then log(1 + f) = 2 atanh(s).
  const Bits biased = bits_of((y + 1) * std::numbers::sqrt2) >> 52;
  const Vec scale = from_bits((2046 - biased) << 52);
  const Vec e = from_bits(biased + bits_of(broadcast(integer_shift))) - (integer_shift + 1023);
  const Vec f = y == -1 ? Vec{} : y * scale + (scale - 1);
  const Vec s = f / (2 + f);
  constexpr std::array<double, 10> atanh{2.0,      2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,
                                         2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19};
  return e * std::numbers::ln2 + s * series(atanh, s * s);
}

struct Exponential {
  Vec value;
  Vec minus_one;
};

/// Results below the normal range are 0.
MODEJUMP_INLINE Exponential exponential(Vec x) {
  // x = k log(2) + r. The limits of k give a scale of 0 and of infinity.
  constexpr double ln2_high = 0x1.62e42fee00000p-1;
  constexpr double ln2_low = 0x1.a39ef35793c76p-33;
  x = clamp(x, -709, 709.7);
  const Vec shifted = x * std::numbers::log2e + integer_shift;
  const Vec k = shifted - integer_shift;
  const Vec r = x - k * ln2_high - k * ln2_low;
  const Vec scale = from_bits((bits_of(shifted) + 1023) << 52);
  constexpr auto taylor = [] {
    std::array<double, 12> c{};
    double factorial = 1;
    for (int i = 0; i < 12; ++i) c[i] = 1 / (factorial *= i + 2);
    return c;
  }();
  const Vec small = r + r * r * series(taylor, r);
  return {scale * (small + 1), scale * small + (scale - 1)};
}

}  // namespace modejump::MODEJUMP_ISA
