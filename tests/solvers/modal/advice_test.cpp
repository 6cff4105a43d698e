#include "solvers/modal/advice.hpp"

#include <doctest/doctest.h>

#include "solvers/problem/errors.hpp"
#include "tests/solvers/modal/fixtures.hpp"

namespace modejump::test {
namespace {

void check_solvable(const Problem& problem) { Route(problem).require_solvable(); }

/// A has the eigenvalues 0, 32, 32 and 64.
Problem ring(Clock clock) {
  return {.grid = {{{.cells = 4, .walls = {WallKind::periodic, WallKind::periodic}}}},
          .clock = clock};
}

TEST_CASE("an unstable forward Euler step is refused with the largest stable dt") {
  CHECK_NOTHROW(check_solvable(ring({Scheme::forward_euler, 1.0 / 32})));
  CHECK_THROWS_WITH_AS(check_solvable(ring({Scheme::forward_euler, 0.0313})),
                       doctest::Contains("stable dt is 0.03125"), InputError);
}

TEST_CASE("the spectrum's bounds find an extreme inside it") {
  Problem problem = ring({Scheme::backward_euler, 1e-4});
  problem.polynomial = {0, -64, 1};
  CHECK(Route(problem).bounds().lowest == doctest::Approx(-1024));
  CHECK_NOTHROW(check_solvable(problem));
  problem.clock->dt = 1.0 / 1024;
  CHECK_THROWS_WITH_AS(check_solvable(problem), doctest::Contains("singular"), InputError);
  problem.polynomial = {0, 0, 1e306};
  CHECK_THROWS_WITH_AS(check_solvable(problem), doctest::Contains("overflows"), InputError);
}

TEST_CASE("singular steady problems balance or are refused") {
  Problem problem = ring({});
  problem.clock.reset();
  problem.sources = {{{Field(3)}}};
  CHECK_THROWS_WITH_AS(make_jump(problem), doctest::Contains("imbalance of 3"), InputError);
  CHECK_THROWS_AS(Route(problem).build_inverse(std::nullopt), InputError);
  problem.polynomial = {-32, 1};
  CHECK(snapshot_of(*make_jump(problem), problem, {})[1] == doctest::Approx(-3.0 / 32));
  problem.sources = {{{rough_field()}}};
  CHECK_THROWS_WITH_AS(make_jump(problem), doctest::Contains("P is zero"), InputError);
}

TEST_CASE("a slow cell count gets a fast neighbour") {
  const auto faster = [](const Axis& axis) { return faster_cell_count({{axis}}, 0); };
  CHECK(faster({.cells = 1009}).value_or(1) % 8 == 0);
  CHECK(std::abs(faster({.cells = 1009}).value_or(0) - 1009) < 64);
  for (const Index cells : {2, 7, 100, 256, 1000, 4096, 1'000'000}) {
    CHECK_FALSE(faster({.cells = cells}));
  }
  for (const Index cells : {1001, 1215, 1594323}) {
    CHECK_FALSE(faster({.cells = cells}));
    CHECK_FALSE(faster({.cells = cells, .walls = {WallKind::periodic, WallKind::periodic}}));
  }
}

TEST_CASE("ringing is reported for rough data alone") {
  Problem problem{
      .grid = {{{.cells = 100}}}, .initial = 50, .clock = {{Scheme::crank_nicolson, 0.01}}};
  const auto rings_at = [&](Level level) {
    const auto solver = make_jump(problem);
    snapshot_of(*solver, problem, problem.clock->at(level));
    return solver->report().ringing.has_value();
  };
  CHECK(rings_at(1));
  problem.clock->damped_steps = 4;
  CHECK_FALSE(rings_at(5));
  problem.clock->damped_steps = 0;
  set_wall(problem, {0, 0}, {50});
  set_wall(problem, {0, 1}, {50});
  CHECK_FALSE(rings_at(1));
}

}  // namespace
}  // namespace modejump::test
