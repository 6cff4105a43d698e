#include "solvers/linear/vector.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>

#include "solvers/problem/array.hpp"
#include "solvers/problem/wide_vectors.hpp"

namespace modejump {

Vector zero_vector(std::size_t size) {
  Vector zeros;
  zeros.reserve(size);
  advise_huge_pages(zeros.data(), size * sizeof(double));
  zeros.resize(size);
  return zeros;
}

WIDE_VECTORS double dot(std::span<const double> x, std::span<const double> y) {
  // Short sums keep a long one accurate, and several at once keep the processor busy.
  constexpr std::size_t ways = 8;
  constexpr std::size_t piece = 128 * ways;
  const std::size_t whole = x.size() - x.size() % ways;
  long double total = 0;
  for (std::size_t first = 0; first < whole; first += piece) {
    std::array<double, ways> sums{};
    for (std::size_t i = first; i < std::min(whole, first + piece); i += ways) {
#pragma omp simd
      for (std::size_t w = 0; w < ways; ++w) sums[w] += x[i + w] * y[i + w];
    }
    total += std::accumulate(sums.begin(), sums.end(), 0.0);
  }
  for (std::size_t i = whole; i < x.size(); ++i) total += x[i] * y[i];
  return static_cast<double>(total);
}

WIDE_VECTORS void add_scaled(double factor, std::span<const double> x, std::span<double> y) {
  for (std::size_t i = 0; i < x.size(); ++i) y[i] += factor * x[i];
}

void scale(double factor, std::span<double> x) {
  for (double& value : x) value *= factor;
}

WIDE_VECTORS double largest_magnitude(std::span<const double> x) {
  const Index size = std::ssize(x);
  double largest = 0;
  double zero = 0;  // unless a value is infinite or NaN
#pragma omp simd reduction(max : largest) reduction(+ : zero)
  for (Index i = 0; i < size; ++i) {
    largest = largest > std::abs(x[i]) ? largest : std::abs(x[i]);
    zero += 0 * x[i];
  }
  return zero == 0 ? largest : std::numeric_limits<double>::infinity();
}

}  // namespace modejump
