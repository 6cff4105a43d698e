// Vectors as wide as the instruction set has them, and the few operations that are not arithmetic.
#pragma once

#ifdef __AVX2__
#include <immintrin.h>
#endif

#include <array>
#include <cstdint>
#include <cstring>
#include <utility>

#include "solvers/modal/transform/fft_plan.hpp"

#define MODEJUMP_INLINE [[gnu::always_inline]] inline

namespace modejump::MODEJUMP_ISA {

#if defined(__AVX512F__)
constexpr int width = 8;
constexpr const char* instruction_set = "AVX-512";
#elif defined(__AVX2__)
constexpr int width = 4;
constexpr const char* instruction_set = "AVX2";
#else
constexpr int width = 2;
constexpr const char* instruction_set = "portable";
#endif

using Vec = double __attribute__((vector_size(width * sizeof(double))));
using Bits = std::uint64_t __attribute__((vector_size(width * sizeof(double))));

MODEJUMP_INLINE Index lesser(Index a, Index b) { return a < b ? a : b; }
MODEJUMP_INLINE Vec broadcast(double value) { return value - Vec{}; }
MODEJUMP_INLINE Bits bits_of(Vec value) { return reinterpret_cast<Bits>(value); }
MODEJUMP_INLINE Vec from_bits(Bits bits) { return reinterpret_cast<Vec>(bits); }

// Both give `b` where `a` is not a number. GCC would spend two instructions on each.
#if defined(__AVX512F__)
MODEJUMP_INLINE Vec minimum(Vec a, Vec b) { return _mm512_maskz_min_pd(0xff, a, b); }
MODEJUMP_INLINE Vec maximum(Vec a, Vec b) { return _mm512_maskz_max_pd(0xff, a, b); }
#else
MODEJUMP_INLINE Vec minimum(Vec a, Vec b) { return a < b ? a : b; }
MODEJUMP_INLINE Vec maximum(Vec a, Vec b) { return a > b ? a : b; }
#endif

MODEJUMP_INLINE Vec load(const double* from) {
  Vec value;
  std::memcpy(&value, from, sizeof value);
  return value;
}
MODEJUMP_INLINE void store(double* to, Vec value) { std::memcpy(to, &value, sizeof value); }

/// The first `count` lanes, with zeros after them. Any count is allowed.
MODEJUMP_INLINE Vec load(const double* from, Index count) {
  if (count >= width) return load(from);
  if (count <= 0) return Vec{};
#if defined(__AVX512F__)
  return _mm512_maskz_loadu_pd((1U << count) - 1, from);
#elif defined(__AVX2__)
  return _mm256_maskload_pd(from, __m256i{0, 1, 2, 3} < count);
#else
  return Vec{from[0], 0};
#endif
}

MODEJUMP_INLINE void store(double* to, Vec value, Index count) {
  if (count >= width) return store(to, value);
  if (count <= 0) return;
#if defined(__AVX512F__)
  _mm512_mask_storeu_pd(to, (1U << count) - 1, value);
#elif defined(__AVX2__)
  _mm256_maskstore_pd(to, __m256i{0, 1, 2, 3} < count, value);
#else
  to[0] = value[0];
#endif
}

/// Two vectors: complex numbers to a transform, and twice as many reals to everything else.
struct Pack {
  Vec re;
  Vec im;
};

MODEJUMP_INLINE Pack operator+(Pack a, Pack b) { return {a.re + b.re, a.im + b.im}; }
MODEJUMP_INLINE Pack operator-(Pack a, Pack b) { return {a.re - b.re, a.im - b.im}; }
MODEJUMP_INLINE Pack operator*(Pack a, double b) { return {a.re * b, a.im * b}; }
MODEJUMP_INLINE Pack operator*(Pack a, Complex b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
MODEJUMP_INLINE Pack times_i(Pack a) { return {-a.im, a.re}; }

MODEJUMP_INLINE Pack load_pack(const double* from, Index count) {
  return {load(from, count), load(from + width, count - width)};
}
MODEJUMP_INLINE void store_pack(double* to, Pack value, Index count) {
  store(to, value.re, count);
  store(to + width, value.im, count - width);
}

MODEJUMP_INLINE void prefetch_pack(const double* data, Index offset) {
  const auto address = reinterpret_cast<std::uintptr_t>(data) + offset * sizeof(double);
  for (std::size_t byte = 0; byte <= sizeof(Pack); byte += 64) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the address may lie past the array
    __builtin_prefetch(reinterpret_cast<const void*>(address + (byte > 0 ? byte - 1 : 0)));
  }
}

/// Exchanges the odd groups of `group` lanes in `a` with the even ones in `b`.
template <int group, int... lane>
MODEJUMP_INLINE void exchange(Vec& a, Vec& b, std::integer_sequence<int, lane...> /*lanes*/) {
  const Vec low = __builtin_shufflevector(a, b, (lane & group ? lane - group + width : lane)...);
  b = __builtin_shufflevector(a, b, (lane & group ? lane + width : lane + group)...);
  a = low;
}

/// Transposes the real parts of a square of packs, and likewise its imaginary parts.
template <int group = 1>
MODEJUMP_INLINE void transpose(std::array<Pack, width>& square) {
  if constexpr (group < width) {
    constexpr auto lanes = std::make_integer_sequence<int, width>{};
#pragma GCC unroll 8
    for (int row = 0; row < width; ++row) {
      if ((row & group) != 0) continue;
      exchange<group>(square[row].re, square[row + group].re, lanes);
      exchange<group>(square[row].im, square[row + group].im, lanes);
    }
    transpose<2 * group>(square);
  }
}

}  // namespace modejump::MODEJUMP_ISA
