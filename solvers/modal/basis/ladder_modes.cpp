#include "solvers/modal/basis/ladder_modes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "solvers/linear/blas_scope.hpp"
#include "solvers/modal/basis/inverse_iteration.hpp"
#include "solvers/problem/errors.hpp"

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void dlasq1_(const int* n, double* d, double* e, double* work, int* info);
void dgesvj_(const char* joba, const char* jobu, const char* jobv, const int* m, const int* n,
             double* a, const int* lda, double* sva, const int* mv, double* v, const int* ldv,
             double* work, const int* lwork, int* info, std::size_t, std::size_t, std::size_t);
}
// NOLINTEND(readability-identifier-naming)

namespace modejump {
namespace {

/// Calls `put(row, column, value)` for the entries of the upper triangular R with
/// R' R = M^-1/2 K M^-1/2 + shift.
template <class Put>
void factorise_ladder(const Ladder& ladder, double shift, Put put) {
  const Index last = ladder.size() - 1;
  ladder.eliminate([&](Index i) { return ladder.leak[i] + shift * ladder.mass[i]; },
                   [&](Index i, double pivot, double next, double ring) {
                     const double root = std::sqrt(pivot);
                     put(i, i, root / std::sqrt(ladder.mass[i]));
                     if (next != 0) put(i, i + 1, -next / root / std::sqrt(ladder.mass[i + 1]));
                     if (ring != 0) put(i, last, -ring / root / std::sqrt(ladder.mass[last]));
                   });
}

/// Whether the vectors are orthonormal, judged by expanding a rough vector and summing it again.
bool is_complete(const Ladder& ladder, const std::vector<double>& vectors) {
  const Index n = ladder.size();
  std::vector<double> heat(n);
  std::vector<double> sum(n);
  for (Index i = 0; i < n; ++i) heat[i] = rough_value(i) * std::sqrt(ladder.mass[i]);
  for (Index k = 0; k < n; ++k) {
    const double* v = &vectors[k * n];
    const double coefficient = std::transform_reduce(heat.begin(), heat.end(), v, 0.0);
    for (Index i = 0; i < n; ++i) sum[i] += coefficient * v[i];
  }
  for (Index i = 0; i < n; ++i) {
    if (!(std::abs(sum[i] * std::sqrt(ladder.mass[i]) - rough_value(i)) < 1e-13)) return false;
  }
  return true;
}

/// Eigenvalues by dqds (Fernando and Parlett, 1994). Empty if the vectors fail their test.
std::optional<LadderModes> by_inverse_iteration(const Ladder& ladder) {
  const auto n = static_cast<int>(ladder.size());
  std::vector<double> values(n);
  std::vector<double> above(n);
  std::vector<double> work(4 * ladder.size());
  factorise_ladder(ladder, 0, [&](Index row, Index column, double value) {
    (row == column ? values : above)[row] = value;
  });
  int info = 0;
  dlasq1_(&n, values.data(), above.data(), work.data(), &info);
  if (info != 0) return std::nullopt;
  std::reverse(values.begin(), values.end());
  for (double& value : values) value *= value;
  std::vector<double> vectors = eigenvectors_of(ladder, values);
  if (!is_complete(ladder, vectors)) return std::nullopt;
  return LadderModes{std::move(values), std::move(vectors)};
}

/// One-sided, and without LAPACK's preconditioning by QR, which costs two digits here.
LadderModes by_jacobi(const Ladder& ladder) {
  const Index size = ladder.size();
  // A shift below the first positive eigenvalue gives the factor full rank and costs no digit.
  const double shift = ladder.floats() && size > 1 ? ladder.eigenvalue(1) / 2 : 0;
  std::vector<double> factor(size * size);
  factorise_ladder(ladder, shift, [&](Index row, Index column, double value) {
    factor[column * size + row] = value;
  });
  std::vector<double> values(size);
  std::vector<double> right(size * size);
  std::vector<double> work(2 * size + 6);
  const auto n = static_cast<int>(size);
  const auto room = static_cast<int>(work.size());
  int info = 0;
  const BlasScope blas;
  dgesvj_("G", "U", "V", &n, &n, factor.data(), &n, values.data(), &n, right.data(), &n,
          work.data(), &room, &info, 1, 1, 1);
  if (info != 0 || work[0] != 1) {
    throw RunError(
        "the modes of an axis were not found; choose units that bring the cell sizes and the "
        "materials' properties nearer to 1");
  }
  LadderModes modes{std::vector<double>(size), std::move(factor)};
  for (Index k = 0; k < size; ++k) {
    const Index from = size - 1 - k;
    modes.eigenvalues[k] = values[from] * values[from] - shift;
    for (Index i = 0; i < size; ++i) {
      modes.vectors[k * size + i] = right[from * size + i] / std::sqrt(ladder.mass[i]);
    }
  }
  return modes;
}

}  // namespace

LadderModes modes_of(const Ladder& ladder) {
  auto found = ladder.is_ring() ? std::nullopt : by_inverse_iteration(ladder);
  LadderModes modes = found ? *std::move(found) : by_jacobi(ladder);
  if (ladder.floats()) {
    modes.eigenvalues[0] = 0;
    const long double total = std::accumulate(ladder.mass.begin(), ladder.mass.end(), 0.0L);
    std::fill_n(modes.vectors.begin(), ladder.size(), static_cast<double>(1 / std::sqrt(total)));
  }
  return modes;
}

double ladder_modes_seconds(const Axis& axis) {
  const auto n = static_cast<double>(axis.unknowns());
  return n * n * (6e-8 + (axis.periodic() ? 5e-9 * n : 0));
}

double ladder_modes_workspace(const Axis& axis) {
  const auto n = static_cast<double>(axis.unknowns());
  return sizeof(double) * n * (32 + (axis.periodic() ? n : 0));
}

}  // namespace modejump
