// Sums of Chebyshev polynomials over many arguments, by T[j+1] = 2 x T[j] - T[j-1].
#pragma once

#include "solvers/modal/kernels/kernels.hpp"
#include "solvers/modal/kernels/lanes.hpp"

namespace modejump::MODEJUMP_ISA {

inline void add_moments(const double* x, const double* weights, Index count, double* moments) {
  struct Sum {
    Vec lanes;
  };
  std::array<Sum, chebyshev_terms> sums{};
  for (Index i = 0; i < count; i += width) {
    const Vec argument = load(x + i, count - i);
    Vec current = load(weights + i, count - i);
    Vec previous = current * argument;
#pragma GCC unroll 16
    for (Sum& sum : sums) {
      sum.lanes += current;
      const Vec next = 2 * argument * current - previous;
      previous = current;
      current = next;
    }
  }
  for (int j = 0; j < chebyshev_terms; ++j) {
    double total = 0;
    for (int lane = 0; lane < width; ++lane) total += sums[j].lanes[lane];
    moments[j] += total;
  }
}

inline void add_series(const double* x, const double* weights, Index count, const double* series,
                       double* out) {
  for (Index i = 0; i < count; i += width) {
    const Index rest = count - i;
    const Vec argument = load(x + i, rest);
    Vec current{};
    Vec later{};
#pragma GCC unroll 16
    for (int j = chebyshev_terms - 1; j > 0; --j) {
      const Vec earlier = 2 * argument * current + (series[j] - later);
      later = current;
      current = earlier;
    }
    const Vec value = argument * current + (series[0] - later);
    store(out + i, load(out + i, rest) + load(weights + i, rest) * value, rest);
  }
}

}  // namespace modejump::MODEJUMP_ISA
