// Several vectors that go through a formula in step. A logarithm or an exponential is one long
// chain of dependent operations, which leaves the processor idle unless other chains are woven in.
#pragma once

#include "solvers/modal/kernels/lanes.hpp"

namespace modejump::MODEJUMP_ISA {

struct Batch {
  Batch() = default;
  MODEJUMP_INLINE Batch(double value)
      : Batch(broadcast(value), broadcast(value), broadcast(value), broadcast(value)) {}
  MODEJUMP_INLINE Batch(Vec first, Vec second, Vec third, Vec fourth)
      : a(first), b(second), c(third), d(fourth) {}
  MODEJUMP_INLINE Batch(Pack first, Pack second)
      : Batch(first.re, first.im, second.re, second.im) {}

  Vec a, b, c, d;
};

/// Applies a function of vectors.
template <class Function, class... Batches>
MODEJUMP_INLINE Batch each(Function function, const Batches&... x) {
  return {function(x.a...), function(x.b...), function(x.c...), function(x.d...)};
}

MODEJUMP_INLINE Batch operator+(const Batch& x, const Batch& y) {
  return each([](Vec u, Vec v) { return u + v; }, x, y);
}
MODEJUMP_INLINE Batch operator-(const Batch& x, const Batch& y) {
  return each([](Vec u, Vec v) { return u - v; }, x, y);
}
MODEJUMP_INLINE Batch operator*(const Batch& x, const Batch& y) {
  return each([](Vec u, Vec v) { return u * v; }, x, y);
}
MODEJUMP_INLINE Batch operator/(const Batch& x, const Batch& y) {
  return each([](Vec u, Vec v) { return u / v; }, x, y);
}
MODEJUMP_INLINE Batch operator-(const Batch& x) {
  return each([](Vec u) { return -u; }, x);
}
MODEJUMP_INLINE Batch magnitude(const Batch& x) {
  return each([](Vec u) { return from_bits(bits_of(u) & ~bits_of(broadcast(-0.0))); }, x);
}

/// x < y ? then : otherwise, lane by lane.
MODEJUMP_INLINE Batch if_less(const Batch& x, const Batch& y, const Batch& then,
                              const Batch& otherwise) {
  return each([](Vec u, Vec v, Vec p, Vec q) { return u < v ? p : q; }, x, y, then, otherwise);
}
MODEJUMP_INLINE Batch clamp(const Batch& x, const Batch& low, const Batch& high) {
  return each([](Vec u, Vec v, Vec w) { return minimum(maximum(u, v), w); }, x, low, high);
}

}  // namespace modejump::MODEJUMP_ISA
