#include <doctest/doctest.h>

#include <numbers>

#include "solvers/modal/basis/axis_basis.hpp"
#include "tests/solvers/modal/fixtures.hpp"

namespace modejump::test {
namespace {

/// Row i of h^2 A times v, from the value that each wall's condition gives one point beyond the
/// end.
Real apply_row(const Axis& axis, const std::vector<double>& v, Index i) {
  const Index last = axis.points() - 1;
  const auto beyond = [&](int side) -> Real {
    const Real end = v[side * last];
    const Real gamma = Real{axis.beta[side]} * axis.spacing();
    if (axis.periodic()) return v[(1 - side) * last];
    if (axis.centering == Centering::node) return v[side == 0 ? 1 : last - 1] - 2 * gamma * end;
    return axis.fixes_value(side) ? -end : end * (2 - gamma) / (2 + gamma);
  };
  return 2 * Real{v[i]} - (i == 0 ? beyond(0) : v[i - 1]) - (i == last ? beyond(1) : v[i + 1]);
}

void check_eigenpairs(const Axis& axis) {
  CAPTURE(axis.cells);
  CAPTURE(axis.beta[0]);
  CAPTURE(axis.beta[1]);
  const AxisBasis basis(axis);
  const Index first = axis.first_unknown();
  const Index end = first + axis.unknowns();
  std::vector<std::vector<double>> modes(end, std::vector<double>(axis.points()));
  Real residual = 0;
  Real overlap = 0;
  for (Index k = first; k < end; ++k) {
    for (Index i = 0; i < axis.points(); ++i) modes[k][i] = basis.value(k, i);
    const Real eigenvalue = basis.eigenvalues()[k] * axis.spacing() * axis.spacing();
    for (Index i = first; i < end; ++i) {
      const Real error = apply_row(axis, modes[k], i) - eigenvalue * modes[k][i];
      residual = std::max(residual, std::isnan(error) ? 1 : std::abs(error) / (4 + eigenvalue));
    }
    for (Index l = first; l <= k; ++l) {
      Real product = 0;
      for (Index i = first; i < end; ++i) product += axis.weight(i) * modes[k][i] * modes[l][i];
      product /= std::sqrt(basis.norm(k) * basis.norm(l));
      overlap = std::max(overlap, std::abs(product - (k == l ? 1 : 0)));
    }
  }
  CHECK(residual < 2e-15);
  CHECK(overlap < 1e-14);
  CHECK(std::is_sorted(basis.eigenvalues().begin(), basis.eigenvalues().end()));
}

TEST_CASE("every axis has a whole orthogonal set of eigenvectors") {
  for (const Index cells : {1, 2, 3, 4, 7, 16, 45}) {
    for (const Axis& axis : every_axis(cells)) check_eigenpairs(axis);
  }
}

TEST_CASE("Robin eigenvectors hold from nearly insulating to nearly fixed walls") {
  // At Biot numbers 1 and 2 a mode is just leaving the band; equal stiff walls make a twin pair.
  const std::vector biot{0.0, 1e-14, 1e-3, 1.0, 2.0, 2 + 1e-9, 2 - 1e-9, 40.0, 1e5, 1e15};
  for (const Index cells : {1, 2, 5, 32}) {
    for (Axis axis : every_axis(cells)) {
      if (axis.walls[1] != WallKind::robin || axis.walls[0] == WallKind::neumann) continue;
      for (const double low : axis.walls[0] == WallKind::robin ? biot : std::vector{0.0}) {
        for (const double high : biot) {
          axis.size = 1;
          axis.beta = {low, high};
          check_eigenpairs(axis);
        }
      }
    }
  }
}

TEST_CASE("the lowest Robin eigenvalue of a long axis is accurate to rounding") {
  // cos(omega j) meets a Robin wall after n cells if beta h = sin(omega) tan(omega n).
  constexpr Index cells = 8192;
  for (const Real angle : {1e-9L, 0.3L, 1.5L}) {
    const Real omega = angle / cells;
    Axis axis{.cells = cells, .walls = {WallKind::neumann, WallKind::robin}};
    axis.beta[1] = static_cast<double>(cells * std::sin(omega) * std::tan(angle));
    const Real expected = std::pow(2 * cells * std::sin(omega / 2), 2);
    CHECK(std::abs(AxisBasis(axis).eigenvalues()[0] / expected - 1) < 1e-15);
  }
}

TEST_CASE("eigenvalues beyond the table are accurate to rounding") {
  for (const Axis& axis : every_axis(AxisBasis::longest_tabulated + 2500, false)) {
    const AxisBasis basis(axis);
    const Index first = AxisBasis::longest_tabulated - 10;
    const Index count = axis.points() - first;
    std::vector<double> buffer(count);
    const double* eigenvalues = basis.eigenvalues(first, count, buffer.data());
    Real error = 0;
    for (Index i = 0; i < count; ++i) {
      const Index mode = std::min(first + i - axis.first_unknown(), axis.unknowns() - 1);
      const int fixed = (axis.fixes_value(0) ? 1 : 0) + (axis.fixes_value(1) ? 1 : 0);
      const Real half_waves = axis.periodic() ? mode + mode % 2 : mode + fixed / 2.0L;
      const Real sine = std::sin(std::numbers::pi_v<Real> * half_waves / (2 * axis.cells));
      const Real expected = std::pow(2 * axis.cells * sine / axis.size, 2);
      for (const double value : {eigenvalues[i], basis.eigenvalue(first + i)}) {
        error = std::max(error, std::abs(value / expected - 1));
      }
    }
    CHECK(error < 1e-15);
  }
}

TEST_CASE("sin_pi keeps its digits for huge arguments") {
  constexpr Index turns = Index{1} << 55;
  CHECK(sin_pi(12 * turns + 1, 6) == doctest::Approx(0.5).epsilon(2e-16));
  CHECK(sin_pi(7 * turns, 7) == 0);
  CHECK(cos_pi(-3, 3) == -1);
}

}  // namespace
}  // namespace modejump::test
