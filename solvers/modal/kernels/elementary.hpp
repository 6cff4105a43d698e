// log1p, exp and expm1 on batches, each to a few units in the last place.
#pragma once

#include <numbers>

#include "solvers/modal/kernels/batch.hpp"

namespace modejump::MODEJUMP_ISA {

/// Adding this to a small number rounds it to an integer and leaves that in the low bits.
constexpr double integer_shift = 0x1.8p52;

/// sum of c[i] x^i
template <std::size_t terms>
MODEJUMP_INLINE Batch series(const std::array<double, terms>& c, const Batch& x) {
  Batch sum = c[terms - 1];
#pragma GCC unroll 16
  for (int i = terms - 2; i >= 0; --i) sum = sum * x + c[i];
  return sum;
}

/// The same for a number of terms that only the run knows.
MODEJUMP_INLINE Batch series(const double* c, int terms, const Batch& x) {
  Batch sum = c[terms - 1];
  for (int i = terms - 2; i >= 0; --i) sum = sum * x + c[i];
  return sum;
}

/// For y from -1 up. At -1 it gives about -709, and beyond 1e300 the value there.
MODEJUMP_INLINE Batch log_one_plus(Batch y) {
  // 1 + y = 2^e (1 + f), with 1 + f within a factor sqrt(2) of 1. Then log(1 + f) = 2 atanh(s).
  y = if_less(y, 1e300, y, 1e300);
  const Batch biased =
      each([](Vec u) { return from_bits(bits_of(u) >> 52); }, (y + 1) * std::numbers::sqrt2);
  const Batch scale = each([](Vec u) { return from_bits((2046 - bits_of(u)) << 52); }, biased);
  const Batch e =
      each([](Vec u) { return from_bits(bits_of(u) + bits_of(broadcast(integer_shift))); },
           biased) -
      (integer_shift + 1023);
  const Batch f = if_less(-1, y, y * scale + (scale - 1), 0);
  const Batch s = f / (2 + f);
  constexpr std::array atanh{2.0,      2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,
                             2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19};
  return e * std::numbers::ln2 + s * series(atanh, s * s);
}

/// exp(x) = scale (1 + small)
struct Exponential {
  Batch scale;
  Batch small;

  MODEJUMP_INLINE Batch value() const { return scale * (small + 1); }
  MODEJUMP_INLINE Batch minus_one() const { return scale * small + (scale - 1); }
};

/// Results below the normal range are 0.
MODEJUMP_INLINE Exponential exponential(Batch x) {
  // x = k log(2) + r. The limits of k give a scale of 0 and of infinity.
  constexpr double ln2_high = 0x1.62e42fee00000p-1;
  constexpr double ln2_low = 0x1.a39ef35793c76p-33;
  x = clamp(x, -709, 709.7);
  const Batch shifted = x * std::numbers::log2e + (integer_shift + 1023);
  const Batch k = shifted - (integer_shift + 1023);
  const Batch r = x - k * ln2_high - k * ln2_low;
  constexpr auto taylor = [] {
    std::array<double, 13> c{};
    double factorial = 1;
    for (int i = 0; i < 13; ++i) c[i] = 1 / (factorial *= i + 1);
    return c;
  }();
  return {each([](Vec u) { return from_bits(bits_of(u) << 52); }, shifted), r * series(taylor, r)};
}

}  // namespace modejump::MODEJUMP_ISA
