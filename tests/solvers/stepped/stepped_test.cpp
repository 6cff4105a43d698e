#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "solvers/problem/errors.hpp"
#include "tests/support/dense_oracle.hpp"
#include "tests/support/problems.hpp"

namespace modejump::testing {
namespace {

using doctest::Approx;
using doctest::Contains;
constexpr double pi = std::numbers::pi;
constexpr auto cholesky = LinearSolverKind::cholesky;
constexpr auto gradients = LinearSolverKind::conjugate_gradients;

std::vector<double> stepped(const Problem& problem, Level level = 0,
                            LinearSolverKind kind = cholesky) {
  return field_at(*make_stepping(problem, kind), problem,
                  problem.clock ? problem.clock->at(level) : Instant{});
}

double line_eigenvalue(Index cells) { return std::pow(2 * cells * std::sin(pi / 2 / cells), 2); }

TEST_CASE("stepping equals the dense oracle on random problems") {
  for (int seed = 0; seed < 450; ++seed) {
    CAPTURE(seed);
    const RandomCase drawn = random_case(seed, static_cast<Shape>(seed % 3), 36);
    const Problem& problem = drawn.problem;
    if (problem.clock && !problem.clock->has_levels()) {
      CHECK_THROWS_AS(make_stepping(problem, cholesky), InputError);
      continue;
    }
    DenseOracle oracle(problem);
    const auto solver =
        make_stepping(problem, drawn.definite && seed % 2 == 0 ? gradients : cholesky);
    for (const Instant instant : drawn.instants) {
      CHECK(relative_error(*solver, oracle, problem, instant) <
            1e-14 * (instant.level + 1) * oracle.condition());
    }
  }
}

TEST_CASE("an insulated body keeps its heat, however stiff the matrix") {
  for (const double diffusivity : {1e-9, 1.0, 1e9, 1e18}) {
    for (const Scheme scheme : {Scheme::backward_euler, Scheme::crank_nicolson}) {
      for (const auto kind : {cholesky, gradients}) {
        Problem problem = box_problem({50, 31}, WallKind::neumann);
        problem.polynomial = {0, diffusivity};
        problem.initial = 1;
        problem.sources = {{{2}}};
        problem.clock = Clock{scheme, 0.5};
        const auto u = stepped(problem, 10, kind);
        CHECK(largest_difference(u, std::vector(u.size(), 11.0)) < 1e-13);
      }
    }
  }
}

TEST_CASE("a nearly singular step is right in its other modes too") {
  Problem problem = box_problem({40}, WallKind::neumann);
  problem.initial = Field::from_function([](auto& x, double) { return std::cos(pi * x[0]); });
  problem.clock = Clock{Scheme::crank_nicolson, 1e8};
  const double z = 1e8 * line_eigenvalue(40);
  for (const auto kind : {cholesky, gradients}) {
    CHECK(std::abs(stepped(problem, 1, kind)[0] - (2 - z) / (2 + z)) < 1e-14);
  }
}

TEST_CASE("a steady insulated body needs balanced data and has zero mean") {
  Problem problem = box_problem({20}, WallKind::neumann);
  problem.grid.axes[0].size = 50;
  set_wall(problem, {0, 1}, {1});
  CHECK_THROWS_WITH_AS(stepped(problem), Contains("add up to 1 instead of 0"), InputError);
  set_wall(problem, {0, 0}, {-1});
  for (const auto kind : {cholesky, gradients}) {
    const auto u = stepped(problem, 0, kind);
    for (Index i = 0; i <= 20; ++i) CHECK(std::abs(u[i] - (2.5 * i - 25)) < 1e-12);
  }
}

TEST_CASE("an indefinite matrix is pivoted, and refused by conjugate gradients") {
  Problem problem = box_problem({7, 6});
  problem.polynomial = {-70, 1};
  problem.sources = {{{rough_field()}}};
  DenseOracle oracle(problem);
  const auto solver = make_stepping(problem, cholesky);
  CHECK(relative_error(*solver, oracle, problem) < 1e-13);
  CHECK(solver->report().linear_solver == "sparse LU");
  CHECK_THROWS_WITH_AS(stepped(problem, 0, gradients), Contains("linear solver \"cholesky\""),
                       RunError);
}

TEST_CASE("a singular matrix is refused, though rounding hides it from the factorisation") {
  for (const Index cells : {5, 16, 33, 100}) {
    Problem problem = box_problem({cells, cells});
    problem.polynomial = {-2 * line_eigenvalue(cells), 1};
    problem.sources = {{{1}}};
    CHECK_THROWS_WITH_AS(stepped(problem), Contains("singular"), InputError);
  }
}

TEST_CASE("a solution is followed down to 1e-200, and overflow names the time") {
  Problem problem = box_problem({30});
  problem.initial = Field::from_function([](auto& x, double) { return std::sin(pi * x[0]); });
  problem.clock = Clock{.dt = 1};
  for (const auto kind : {cholesky, gradients}) {
    const double expected = std::pow(1 + line_eigenvalue(30), -200);
    CHECK(stepped(problem, 200, kind)[15] / expected == Approx(1).epsilon(1e-11));
  }
  problem.polynomial = {-0.5};
  for (const auto kind : {cholesky, gradients}) {
    CHECK_THROWS_WITH_AS(stepped(problem, 2000, kind), Contains("at t = 102"), RunError);
  }
}

TEST_CASE("Crank-Nicolson reports ringing on rough data, unless its first steps are damped") {
  Problem problem = box_problem({100});
  problem.initial = 50;
  const auto rings = [&](Clock clock, Level level) {
    problem.clock = clock;
    const auto solver = make_stepping(problem, cholesky);
    field_at(*solver, problem, clock.at(level));
    return solver->report().ringing == clock.at(level);
  };
  CHECK(rings({Scheme::crank_nicolson, 0.01}, 1));
  CHECK(stepped(problem, 1)[1] == Approx(-36.8226).epsilon(2e-6));
  CHECK_FALSE(rings({Scheme::backward_euler, 0.01}, 1));
  CHECK_FALSE(rings({Scheme::crank_nicolson, 0.01, 0, 2}, 3));
  CHECK_FALSE(rings({Scheme::crank_nicolson, 2e-5}, 1));
}

TEST_CASE("progress is called at every step and inside long solves") {
  Problem problem = box_problem({20, 20});
  problem.initial = 1;
  problem.clock = Clock{.dt = 0.01};
  std::vector<Level> levels;
  const Progress record = [&](Level level) { levels.push_back(level); };
  field_at(*make_stepping(problem, cholesky, record), problem, problem.clock->at(3));
  CHECK(levels == std::vector<Level>{1, 2, 3});
  levels.clear();
  field_at(*make_stepping(problem, gradients, record), problem, problem.clock->at(1));
  CHECK(levels.size() > 5);
}

TEST_CASE("a scheme never samples data at a level that it gives no weight") {
  Problem problem = box_problem({1}, WallKind::periodic);
  problem.sources = {{{Field::from_function([](auto&, double t) { return 1 / t; }, true)}}};
  problem.clock = Clock{.dt = 0.5};
  CHECK(stepped(problem, 2)[0] == Approx(1.5));
}

TEST_CASE("stepping iterates by default only where the factor is large") {
  Problem held;
  const auto route = [&](const Problem& problem, std::optional<LinearSolverKind> kind = {}) {
    held = problem;
    held.clock = Clock{.dt = 1e-3};
    return Route(held, {MethodKind::stepped, kind});
  };
  CHECK(route(box_problem({1024, 1024})).name() == "sparse Cholesky");
  CHECK(route(box_problem({24, 24, 24})).name() == "sparse Cholesky");
  Problem large = box_problem({128, 128, 128});
  CHECK(route(large).name() == "multigrid");
  CHECK(route(large).memory() < route(large, cholesky).memory() / 10);
  large.polynomial = {0, 0, 1};
  CHECK(route(large).name() == "conjugate gradients");
  CHECK(route(large).memory() < route(large, cholesky).memory() / 10);
}

}  // namespace
}  // namespace modejump::testing
