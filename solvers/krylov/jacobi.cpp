#include "solvers/krylov/jacobi.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace modejump {
namespace {

void rotate(Vector& x, Vector& y, double cosine, double sine) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    y[i] = sine * std::exchange(x[i], cosine * x[i] - sine * y[i]) + cosine * y[i];
  }
}

/// One sweep of Jacobi's method, which also turns `vectors`. Returns whether anything changed.
bool sweep(Rows& h, Rows& vectors) {
  bool changed = false;
  for (std::size_t q = h.size() - 1; q > 0; --q) {
    for (std::size_t p = q; p-- > 0;) {
      const double first = h[p][p];
      const double second = h[q][q];
      const double coupling = h[p][q];
      if (std::abs(coupling) <=
          0x1p-54 * std::sqrt(std::abs(first)) * std::sqrt(std::abs(second))) {
        continue;
      }
      changed = true;
      const double half = (second - first) / 2;
      const double tangent = coupling / (half + std::copysign(std::hypot(half, coupling), half));
      const double cosine = 1 / std::sqrt(1 + tangent * tangent);
      rotate(vectors[p], vectors[q], cosine, tangent * cosine);
      rotate(h[p], h[q], cosine, tangent * cosine);
      h[p][p] = first - tangent * coupling;
      h[q][q] = second + tangent * coupling;
      h[p][q] = h[q][p] = 0;
      for (std::size_t i = 0; i < h.size(); ++i) {
        h[i][p] = h[p][i];
        h[i][q] = h[q][i];
      }
    }
  }
  return changed;
}

}  // namespace

Vector diagonalise(Rows matrix, Rows& vectors) {
  constexpr int most_sweeps = 60;  // it converges quadratically, in about five
  for (int count = 0; count < most_sweeps && sweep(matrix, vectors);) ++count;
  std::vector<std::size_t> order(matrix.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](auto i, auto j) { return matrix[i][i] < matrix[j][j]; });
  Rows unsorted = std::exchange(vectors, {});
  Vector values;
  for (const std::size_t j : order) {
    // Thousands of rotations wear down orthonormality, on which later eigenvalues depend.
    Vector& worn = unsorted[j];
    for (const Vector& lower : vectors) add_scaled(-dot(lower, worn), lower, worn);
    scale(1 / std::sqrt(dot(worn, worn)), worn);
    vectors.push_back(std::move(worn));
    values.push_back(matrix[j][j]);
  }
  return values;
}

}  // namespace modejump
