#include "solvers/linear/lattice.hpp"

#include <algorithm>
#include <cmath>

namespace modejump {

double Lattice::least_leak_rate() const {
  double least = HUGE_VAL;
  for (Index i = 0; i < size() && least > 0; ++i) {
    if (masses[i] != 0) least = std::min(least, leaks[i] / masses[i]);
  }
  return least == HUGE_VAL ? 0 : least;
}

void Lattice::multiply(double shift, std::span<const double> x, std::span<double> y) const {
  const Index length = points.count[0];
#pragma omp parallel for if (size() >= parallel_threshold)
  for (Index row = 0; row < points.rows(); ++row) {
    const Index first = row * length;
    const Index last = first + length - 1;
    const double* along = conductances[0].data();
    const auto set = [&](Index i, Index before, Index after) {
      y[i] = (shift * masses[i] + leaks[i]) * x[i] +
             (along[before] * (x[i] - x[before]) + along[i] * (x[i] - x[after]));
    };
    set(first, last, length > 1 ? first + 1 : first);
#pragma omp simd
    for (Index i = first + 1; i < last; ++i) set(i, i - 1, i + 1);
    if (length > 1) set(last, last - 1, first);

    const Point start = points.point(first);
    for (int a = 1; a < points.rank; ++a) {
      const Index stride = points.stride(a);
      const Index across = stride * (points.count[a] - 1);
      const Index before = start[a] == 0 ? across : -stride;
      const Index after = start[a] + 1 == points.count[a] ? -across : stride;
      const double* links = conductances[a].data();
#pragma omp simd
      for (Index i = first; i <= last; ++i) {
        y[i] += links[i + before] * (x[i] - x[i + before]) + links[i] * (x[i] - x[i + after]);
      }
    }
  }
}

}  // namespace modejump
