#include "solvers/linear/multigrid/multigrid.hpp"

#include <doctest/doctest.h>
#include <omp.h>

#include <cmath>
#include <numeric>
#include <random>

#include "solvers/problem/errors.hpp"
#include "tests/support/lattices.hpp"

namespace modejump::testing {
namespace {

using Wide = std::vector<long double>;

/// Dense elimination in extended precision, which never subtracts (Grassmann, Taksar and Heyman).
/// It leaves the last point of a singular piece at zero.
Vector eliminate(const Lattice& lattice, double shift, const Vector& right) {
  const Index size = lattice.size();
  std::vector<Wide> links(size, Wide(size));
  lattice.for_each_link(
      [&](Index i, Index j, double g) { links[std::min(i, j)][std::max(i, j)] += g; });
  Wide leaks(size);
  Wide pivots(size);
  Wide x(right.begin(), right.end());
  for (Index i = 0; i < size; ++i) {
    leaks[i] += lattice.leaks[i] + static_cast<long double>(shift) * lattice.masses[i];
    pivots[i] = std::accumulate(links[i].begin(), links[i].end(), leaks[i]);
    for (Index j = i + 1; j < size; ++j) {
      if (links[i][j] == 0) continue;
      const long double share = links[i][j] / pivots[i];
      leaks[j] += share * leaks[i];
      x[j] += share * x[i];
      for (Index k = j + 1; k < size; ++k) links[j][k] += share * links[i][k];
    }
  }
  for (Index i = size - 1; i >= 0; --i) {
    for (Index j = i + 1; j < size; ++j) x[i] += links[i][j] * x[j];
    x[i] = pivots[i] > 0 ? x[i] / pivots[i] : 0;
  }
  return {x.begin(), x.end()};
}

/// Takes from `values` each floating piece's mean, or with `heat` its sum, spread by mass.
void centre(const Lattice& lattice, Vector& values, bool heat) {
  std::vector<Index> parents(lattice.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](Index i) {
    while (parents[i] != i) i = parents[i] = parents[parents[i]];
    return i;
  };
  lattice.for_each_link([&](Index i, Index j, double) { parents[root(i)] = root(j); });
  Wide sums(lattice.size());
  Wide masses(lattice.size());
  Wide leaks(lattice.size());
  for (Index i = 0; i < lattice.size(); ++i) {
    sums[root(i)] += values[i] * (heat ? 1 : lattice.masses[i]);
    masses[root(i)] += lattice.masses[i];
    leaks[root(i)] += lattice.leaks[i];
  }
  for (Index i = 0; i < lattice.size(); ++i) {
    if (leaks[root(i)] > 0 || masses[root(i)] == 0) continue;
    values[i] -=
        static_cast<double>(sums[root(i)] / masses[root(i)]) * (heat ? lattice.masses[i] : 1);
  }
}

Vector random_heat(const Lattice& lattice, unsigned seed = 1) {
  std::mt19937 random(seed);
  Vector heat(lattice.size());
  for (Index i = 0; i < lattice.size(); ++i) {
    heat[i] = lattice.masses[i] * std::uniform_real_distribution(-0.5, 1.0)(random);
  }
  return heat;
}

double relative_difference(Vector x, const Vector& expected) {
  add_scaled(-1, expected, x);
  return largest_magnitude(x) / largest_magnitude(expected);
}

Vector solved(const Multigrid& multigrid, double shift, const Vector& right, double accuracy = 0) {
  Vector x(right.size());
  multigrid.solver(shift)->approximate(right, x, accuracy);
  return x;
}

/// Where elimination is too slow: the correction that a residual in extended precision asks for.
double error_of(const Lattice& lattice, double shift, const Vector& right, const Vector& x) {
  Wide residual(right.begin(), right.end());
  for (Index i = 0; i < lattice.size(); ++i) {
    residual[i] -= (lattice.leaks[i] + static_cast<long double>(shift) * lattice.masses[i]) * x[i];
  }
  lattice.for_each_link([&](Index i, Index j, double g) {
    const long double flow = g * (static_cast<long double>(x[i]) - x[j]);
    residual[i] -= flow;
    residual[j] += flow;
  });
  const Vector rounded(residual.begin(), residual.end());
  return largest_magnitude(solved(Multigrid(lattice), shift, rounded, 1e-2)) / largest_magnitude(x);
}

CellBody random_body(std::mt19937& random) {
  const auto pick = [&](std::initializer_list<double> choices) {
    return choices.begin()[random() % choices.size()];
  };
  CellBody body;
  const auto rank = 1 + random() % 3;
  for (std::size_t a = 0; a < rank; ++a) {
    body.counts.push_back(1 + random() % std::array{300, 24, 9}[rank - 1]);
    body.periodic[a] = random() % 3 == 0;
    body.ratios[a] = pick({1, 1, 1e3});
    body.sizes[a] = pick({1, 1, 1e-2});
  }
  body.wall = pick({1, 1, 0, 1e-12, 1e30});
  body.conductivity = [&random, voids = pick({0, 0.2, 0.5}), contrast = pick({1, 1e3, 1e8})](
                          double x, double, double) {
    std::uniform_real_distribution<double> uniform;
    return x != 0.5 && uniform(random) < voids ? 0 : std::pow(contrast, uniform(random));
  };
  return body;
}

TEST_CASE("multigrid agrees with elimination on random lattices, under every shift") {
  for (unsigned seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    const CellBody body = random_body(random);
    const Lattice lattice = body.lattice();
    const Multigrid multigrid(lattice);
    for (const double shift : {0.0, 1e6, 1.0, 1e-30}) {
      CAPTURE(shift);
      Vector right = random_heat(lattice, seed);
      const Vector x = solved(multigrid, shift, right);
      centre(lattice, right, true);
      Vector expected = eliminate(lattice, shift == 1e-30 ? 0 : shift, right);
      centre(lattice, expected, false);
      if (largest_magnitude(expected) > 1e-18) CHECK(relative_difference(x, expected) < 1e-12);
    }
  }
}

TEST_CASE("hard bodies take under 60 iterations, and the error is within the estimate") {
  for (const CellBody& body : hard_bodies(32)) {
    CAPTURE(body.name);
    const Lattice lattice = body.lattice();
    const Vector right = CellBody::wall_heat(lattice);
    const Multigrid multigrid(lattice);
    const Vector x = solved(multigrid, 0, right);
    CHECK(multigrid.iterations() < 60);
    CHECK(error_of(lattice, 0, right, x) < 3e-13);
    for (const double accuracy : {1e-3, 1e-8}) {
      CHECK(relative_difference(solved(multigrid, 0, right, accuracy), x) < accuracy);
    }
  }
}

TEST_CASE("periodic axes, odd or even, may cross the slabs of several threads") {
  for (const auto& counts :
       std::vector<std::vector<Index>>{{31, 33, 35}, {32, 66, 16}, {181, 183}}) {
    CellBody body = blobs(0, 1e8);
    body.counts = counts;
    body.periodic = {true, true, true};
    const Lattice lattice = body.lattice();
    Vector right = random_heat(lattice);
    centre(lattice, right, true);
    const Multigrid multigrid(lattice);
    const int threads = omp_get_max_threads();
    omp_set_num_threads(3);
    const Vector x = solved(multigrid, 0, right);
    CHECK(multigrid.iterations() < 60);
    CHECK(solved(multigrid, 0, right) == x);
    omp_set_num_threads(1);
    CHECK(relative_difference(solved(multigrid, 0, right), x) < 1e-12);
    omp_set_num_threads(threads);
    CHECK(error_of(lattice, 0, right, x) < 1e-12);
  }
}

TEST_CASE("hundreds of floating pieces converge with no shift, a tiny one or a large one") {
  CellBody body = porous(36, 0.2);
  body.conductivity = [pores = body.conductivity](double x, double y, double z) {
    return pores(x, y, z) * blobs(0, 1e8).conductivity(x, y, z);
  };
  const Lattice lattice = body.lattice();
  Vector right = random_heat(lattice);
  centre(lattice, right, true);
  const Multigrid multigrid(lattice);
  for (const double shift : {0.0, 1e-300, 1e-13, 1e-7, 1.0, 1e4, 1e20}) {
    CAPTURE(shift);
    const Index before = multigrid.iterations();
    const Vector x = solved(multigrid, shift, right);
    CHECK(multigrid.iterations() - before < 60);
    CHECK(error_of(lattice, shift, right, x) < 1e-12);
    Vector centred = x;
    centre(lattice, centred, false);
    CHECK(relative_difference(x, centred) < 1e-14);
  }
}

TEST_CASE("a negative shift may all but cancel a loss that is everywhere") {
  Lattice lattice = blobs(24, 1e2).lattice();
  const Vector right = random_heat(lattice);
  const Vector expected = solved(Multigrid(lattice), 1, right);
  constexpr double rate = 1e5;
  add_scaled(rate, lattice.masses, lattice.leaks);
  const Multigrid multigrid(lattice);
  CHECK(relative_difference(solved(multigrid, 1 - rate, right), expected) < 1e-15 * rate);
  CHECK(multigrid.iterations() < 60);
}

TEST_CASE("units and the guess do not matter") {
  CellBody body = blobs(8, 1e8);
  const Vector right = random_heat(body.lattice());
  const Vector expected = eliminate(body.lattice(), 0, right);
  for (const double unit : {1e-100, 1.0, 1e100}) {
    body.conductivity = [=](double x, double y, double z) {
      return unit * blobs(0, 1e8).conductivity(x, y, z);
    };
    const Lattice lattice = body.lattice();
    for (const double load : {1e-150, 1e150}) {
      Vector heat = right;
      scale(load, heat);
      Vector x = random_heat(lattice, 2);
      Multigrid(lattice).solver(0)->solve(heat, x);
      scale(unit / load, x);
      CHECK(relative_difference(x, expected) < 1e-12);
    }
  }
}

TEST_CASE("a good guess saves the iterations, each of which polls") {
  const Lattice lattice = blobs(16, 1e4).lattice();
  const Vector right = CellBody::wall_heat(lattice);
  int polls = 0;
  const Multigrid multigrid(lattice);
  const auto solver = multigrid.solver(0, [&] { ++polls; });
  Vector x(right.size());
  solver->solve(right, x);
  CHECK(polls == multigrid.iterations());
  polls = 0;
  solver->approximate(right, x, 1e-11);
  CHECK(polls == 1);
}

TEST_CASE("failure to converge is an error") {
  Lattice lattice = blobs(12, 1).lattice();
  const Vector right = random_heat(lattice);
  const Multigrid multigrid(lattice);
  for (Index i = 0; i < lattice.size(); i += 7) lattice.conductances[1][i] *= -5;  // indefinite
  CHECK_THROWS_WITH_AS(solved(multigrid, 0, right), doctest::Contains("did not converge"),
                       RunError);
}

}  // namespace
}  // namespace modejump::testing
