// The jump against the paper's O(n^2) sums, in extended precision.
#include <doctest/doctest.h>

#include <numbers>
#include <numeric>

#include "solvers/modal/evolution.hpp"
#include "solvers/modal/kernels/kernels.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/time/response.hpp"
#include "tests/solvers/modal/fixtures.hpp"

namespace modejump::test {
namespace {

Real power_of_g(const Clock& clock, Real p, Level level) {
  const Real z = clock.dt * p;
  if (clock.scheme == Scheme::backward_euler) return std::exp(-level * std::log1p(z));
  if (clock.scheme == Scheme::forward_euler) return std::exp(level * std::log1p(-z));
  if (z < 2) return std::exp(-2 * level * std::atanh(z / 2));
  return (level % 2 == 0 ? 1 : -1) * std::exp(-2 * level * std::atanh(2 / z));
}

/// u[n] = sum over j of g(lambda_j)^n (u0, v_j) v_j, for Dirichlet walls and node centring.
std::vector<Real> paper_sums(const Problem& problem, Level level) {
  const Grid& grid = problem.grid;
  const Box points = grid.points();
  const Box unknowns = grid.unknowns();
  std::vector<double> initial(points.size());
  problem.initial.sample({&grid, points}, 0, initial);
  const auto sine = [](Real turns) { return std::sin(std::numbers::pi_v<Real> * turns); };

  std::vector<Real> u(points.size());
  for (Index j = 0; j < unknowns.size(); ++j) {
    const Point mode = unknowns.point(j);
    Real eigenvalue = 0;
    std::vector<Real> v{1};
    for (int a = 0; a < grid.rank(); ++a) {
      const Index cells = grid.axes[a].cells;
      eigenvalue += std::pow(2 * cells * sine(mode[a] / (2.0L * cells)) / grid.axes[a].size, 2);
      const std::vector<Real> faster = std::exchange(v, {});
      for (Index i = 0; i <= cells; ++i) {
        const Real value = std::sqrt(2.0L / cells) * sine(Real(mode[a] * i % (2 * cells)) / cells);
        for (const Real factor : faster) v.push_back(i == cells ? 0 : value * factor);
      }
    }
    Real p = 0;
    for (int k = problem.polynomial.degree(); k >= 0; --k) {
      p = p * eigenvalue + problem.polynomial.coefficient(k);
    }
    Real amplitude = 0;
    for (Index i = 0; i < points.size(); ++i) amplitude += initial[i] * v[i];
    amplitude *= power_of_g(*problem.clock, p, level);
    for (Index i = 0; i < points.size(); ++i) u[i] += amplitude * v[i];
  }
  return u;
}

Problem dirichlet_problem(const std::vector<Index>& cells, Clock clock) {
  Problem problem{.initial = rough_field(), .clock = clock};
  for (const Index count : cells) {
    problem.grid.axes.push_back({.cells = count, .size = 1 + 0.25 * problem.grid.rank()});
  }
  return problem;
}

double error_at(const Problem& problem, Level level) {
  const auto expected = paper_sums(problem, level);
  double worst = 0;
  for (const Kernels* instruction_set : available_kernels()) {
    use_kernels(*instruction_set);
    const auto u = snapshot_of(*make_jump(problem), problem, problem.clock->at(level));
    worst = std::max(worst, relative_error(u, expected));
  }
  return worst;
}

const std::vector<std::vector<Index>> grids{{2}, {67}, {2, 2}, {13, 24}, {3, 2, 2}, {5, 7, 11}};

TEST_CASE("the jump equals the paper's sums") {
  int count = 0;
  for (const auto& cells : grids) {
    for (const Scheme scheme : {Scheme::backward_euler, Scheme::crank_nicolson}) {
      for (const Polynomial& p : {Polynomial{0, 1}, {0, 1, 1}, {2, -0.5, 0.01, 1e-5}}) {
        const Threads threads(1 + count++ % 3);
        Problem problem = dirichlet_problem(cells, {scheme, 1e-3});
        problem.polynomial = p;
        CHECK(error_at(problem, 1) < 1e-13);
        CHECK(error_at(problem, 50) < 1e-13);
      }
    }
  }
}

TEST_CASE("tiny steps, deep decay and stiff odd levels keep their digits") {
  for (const auto& cells : grids) {
    CAPTURE(cells.size());
    for (const Scheme scheme : {Scheme::backward_euler, Scheme::crank_nicolson}) {
      CHECK(error_at(dirichlet_problem(cells, {scheme, 1e-14}), 10'000'000'000'000) < 1e-13);
      CHECK(error_at(dirichlet_problem(cells, {scheme, 1e-16}), limits::level) < 1e-13);
    }
    const Problem stiff = dirichlet_problem(cells, {Scheme::crank_nicolson, 1e12});
    for (const Level level : {Level{1}, Level{1'000'000'000'001}, limits::level - 1}) {
      CHECK(error_at(stiff, level) < 1e-12);
    }
  }
  const Problem decayed = dirichlet_problem({67}, {Scheme::backward_euler, 1e-3});
  const auto u = paper_sums(decayed, 30100);
  CHECK(*std::max_element(u.begin(), u.end()) < 1e-128L);
  CHECK(error_at(decayed, 30100) < 1e-12);
}

TEST_CASE("the series for log g is long enough for every size of step") {
  const std::vector<double> one{1};
  for (const Scheme scheme :
       {Scheme::backward_euler, Scheme::crank_nicolson, Scheme::forward_euler}) {
    for (int exponent = -58; exponent < -3; ++exponent) {
      // The top of the spectrum is 16, so z is dt times 16, and the mode decays by about e^-1.
      const double z = std::ldexp(0.99, exponent);
      const Level level = Level{1} << std::min(-exponent, 50);
      const Level damped = scheme == Scheme::crank_nicolson && exponent % 2 == 0 ? level / 3 : 0;
      const Problem problem = dirichlet_problem({2}, {scheme, z / 16, 0, damped});
      const SeparableProblem view = *SeparableProblem::of(problem);
      const Real expected = power_of_g(*problem.clock, 16, level - damped) *
                            power_of_g({Scheme::backward_euler, z / 16}, 16, damped);
      for (const Kernels* instruction_set : available_kernels()) {
        double power = 0;
        instruction_set->evolve(evolution_to(view, problem.clock->at(level)),
                                {one.data(), 15, one.data(), nullptr, 1}, &power);
        CHECK(std::abs(power / expected - 1) < 6e-16);
      }
    }
  }
}

TEST_CASE("a high mode of a very long axis decays at its own rate") {
  constexpr Index cells = 1 << 18;
  constexpr Index mode = 200001;
  std::vector<Real> wave;
  for (Index i = 0; i <= cells; ++i) {
    wave.push_back(std::sin(std::numbers::pi_v<Real> * (mode * i % (2 * cells)) / cells));
  }
  const Real along = std::pow(2 * cells * std::sin(std::numbers::pi_v<Real> * mode / 2 / cells), 2);
  // A second axis between insulated walls adds nothing. With 8 cells, its pass does the evolving.
  for (const Index across : {0, 1, 8}) {
    CAPTURE(across);
    Problem problem = dirichlet_problem({cells}, {Scheme::backward_euler, 1e-12});
    if (across > 0) {
      problem.grid.axes.push_back(
          axis_with(across, WallKind::neumann, WallKind::neumann, Centering::cell));
    }
    problem.initial = Field::from_function(
        [&](const Position& p, double) { return double(wave[std::lround(p[0] * cells)]); }, false);
    const Real power = power_of_g(*problem.clock, along, 5);
    std::vector<Real> expected;
    for (Index i = 0; i <= cells; ++i) expected.push_back(power * wave[i]);

    std::vector<double> u(problem.grid.points().size());
    const Statistics statistics = make_jump(problem)->snapshot(problem.clock->at(5), u);
    for (Index first = 0; first < std::ssize(u); first += cells + 1) {
      CHECK(relative_error(std::span(u).subspan(first, cells + 1), expected) < 1e-14);
    }
    CHECK(statistics.minimum == *std::min_element(u.begin(), u.end()));
    CHECK(statistics.maximum == *std::max_element(u.begin(), u.end()));
    CHECK(std::abs(statistics.mean - std::reduce(expected.begin(), expected.end()) / cells) <
          1e-16);
  }
}

TEST_CASE("overflow is an error that names the time") {
  Problem problem = dirichlet_problem({8, 8}, {Scheme::exact});
  problem.polynomial = {-100, 1};
  problem.probes = {{"centre", {0.5, 0.5}}};
  const auto solver = make_jump(problem);
  CHECK_THROWS_WITH_AS(snapshot_of(*solver, problem, {0, 12.5}), doctest::Contains("t = 12.5"),
                       RunError);
  std::vector<double> value(1);
  CHECK_THROWS_AS(solver->probe({0, 12.5}, value), RunError);
}

TEST_CASE("the inverse of the 1D matrix is the paper's Theorem 2") {
  constexpr Index n = 30;
  Problem problem = dirichlet_problem({n + 1}, {});
  problem.clock.reset();
  const auto inverse = Route(problem).build_inverse(std::nullopt);
  for (Index k = 1; k <= n; ++k) {
    std::vector<Real> expected;
    std::vector<double> entries;
    for (Index i = 1; i <= n; ++i) {
      expected.push_back((Real(n + 1 - k) * i / (n + 1) - std::max<Index>(i - k, 0)) / (n + 1) /
                         (n + 1));
      entries.push_back(inverse->entry(i - 1, k - 1));
    }
    std::vector<double> column(n);
    inverse->column(k - 1, column);
    CHECK(relative_error(entries, expected) < 1e-14);
    CHECK(relative_error(column, expected) < 1e-14);
  }
}

TEST_CASE("wall data keep their digits on a very fine grid") {
  constexpr Index cells = 1 << 18;
  Problem problem{.grid = {{{.cells = cells}}}};
  set_wall(problem, {0, 0}, {2});
  set_wall(problem, {0, 1}, {5});
  std::vector<Real> line;
  for (Index i = 0; i <= cells; ++i) line.push_back(2 + 3.0L * i / cells);
  CHECK(relative_error(snapshot_of(*make_jump(problem), problem, {}), line) < 1e-14);
}

TEST_CASE("schedules and probes through the rate rule equal marching the same data") {
  // Marching shares neither the closed forms nor the interpolation.
  const std::vector<Schedule> schedules{SineSchedule{0.013, 1}, ExponentialSchedule{-40},
                                        TableSchedule{{0, 0.004, 0.01}, {1, 3, -1}, false, true}};
  // The last has the pole of g between its two lowest modes.
  const std::vector<Polynomial> polynomials{{0, 1}, {0, 1, 0.01}, {0, -1, 0.004}, {-14000, 1000}};
  for (const Scheme scheme : {Scheme::backward_euler, Scheme::crank_nicolson}) {
    for (const Schedule& schedule : schedules) {
      for (const Polynomial& polynomial : polynomials) {
        CAPTURE(polynomial.coefficient(0));
        const Clock clock{scheme, 1e-3};
        Problem problem = dirichlet_problem({40, 37}, clock);
        problem.grid.axes[1].walls = {WallKind::neumann, WallKind::neumann};
        problem.polynomial = polynomial;
        problem.sources = {{{rough_field().scaled(100), schedule}}, {{Field(7)}}};
        problem.probes = {{"node", {0.25, 0}}};
        Problem marched = problem;
        marched.sources[0].field = rough_field(true).scaled(100);
        const auto jump = make_jump(problem);
        const auto march = make_jump(marched);
        for (const Level level : {1, 2, 25}) {
          const auto expected = snapshot_of(*march, marched, clock.at(level));
          const double size = std::abs(*std::max_element(
              expected.begin(), expected.end(), [](double a, double b) { return a * a < b * b; }));
          CHECK(relative_error(snapshot_of(*jump, problem, clock.at(level)), expected) < 1e-12);
          double value = 0;
          jump->probe(clock.at(level), {&value, 1});
          CHECK(std::abs(value - expected[10]) < 1e-12 * size);
        }
      }
    }
  }
}

TEST_CASE("a probe of a decayed solution keeps its digits") {
  Problem problem = dirichlet_problem({40, 30}, {Scheme::backward_euler, 1e-3});
  problem.probes = {{"centre", {0.5, 0.625}}};
  double value = 0;
  make_jump(problem)->probe(problem.clock->at(28000), {&value, 1});
  const Real expected = paper_sums(problem, 28000)[15 * 41 + 20];
  CHECK(expected < 1e-190L);
  CHECK(std::abs(value / expected - 1) < 1e-12);
}

}  // namespace
}  // namespace modejump::test
