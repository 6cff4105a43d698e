// The projection over multigrid, whose solves loosen, and whose constant loads share one basis
// with the initial state.
#include <doctest/doctest.h>

#include <cmath>

#include "solvers/discrete/network.hpp"
#include "solvers/krylov/krylov.hpp"
#include "tests/support/problems.hpp"

namespace modejump::testing {
namespace {

Field blobs(double inside, double outside) {
  return Field::from_function([=](const Position& x, double) {
    return std::sin(17 * x[0] + 5 * x[1]) + std::sin(19 * x[1]) > 0.6 ? inside : outside;
  });
}

/// Between a cold wall and one at `warm`.
Problem slab(double contrast, double warm) {
  Problem problem = box_problem({36, 30}, WallKind::neumann);
  problem.grid.axes[0].walls = {WallKind::dirichlet, WallKind::dirichlet};
  problem.material->conductivity = {blobs(contrast, 1)};
  problem.walls[0][1].values = {{warm}};
  problem.clock = Clock{.dt = 1e-3};
  problem.probes = {{"middle", {0.6, 0.5}}};
  return problem;
}

std::unique_ptr<Solver> iterative_jump(const Problem& problem, const std::vector<Level>& planned) {
  std::vector<Instant> instants;
  instants.reserve(planned.size());
  for (const Level level : planned) instants.push_back(problem.clock->at(level));
  return make_krylov_solver(std::make_shared<Network>(problem, LinearSolverKind::multigrid), {},
                            instants);
}

void check_levels(Solver& jump, const Problem& problem, const std::vector<Level>& levels) {
  const auto stepping = make_refined_stepping(problem);
  for (const Level level : levels) {
    CAPTURE(level);
    CHECK(relative_error(jump, *stepping, problem, problem.clock->at(level)) < problem.tolerance);
  }
  CHECK(*jump.report().error_estimate < problem.tolerance);
}

Problem random_slab(Dice& dice) {
  Problem problem = slab(dice.decades(0, 8), dice.one_in(4) ? 0 : dice.decades(-2, 2));
  if (dice.one_in(4)) problem.grid.axes[0].walls = {WallKind::neumann, WallKind::neumann};
  if (problem.grid.axes[0].walls[0] == WallKind::neumann) problem.walls = {};
  problem.initial = dice.one_in(3) ? Field(1) : dice.one_in(2) ? blobs(0.5, 2) : Field();
  problem.sources.emplace_back().field = blobs(0, dice.decades(-1, 3));
  if (dice.one_in(4)) problem.sources[0].schedule = SineSchedule{dice.decades(-2, 0)};
  problem.clock->dt = dice.decades(-5, -2);
  problem.tolerance = dice.one_in(2) ? 1e-10 : dice.decades(-10, -4);
  return problem;
}

TEST_CASE("loosened solves meet the tolerance, at planned levels and at others") {
  // The later seeds stall after a poor continuation, or outlive the plan of their loose solves.
  for (const int seed : {0, 1, 2, 3, 4, 5, 6, 7, 8, 18, 24, 76, 84, 106, 827, 864, 984, 997}) {
    CAPTURE(seed);
    Dice dice(seed);
    const Problem problem = random_slab(dice);
    const std::vector<std::vector<Level>> plans{{1, 12, 70, 300}, {12}, {300}};
    check_levels(*iterative_jump(problem, plans[seed % 3]), problem, {1, 5, 12, 30, 70, 300});
  }
}

TEST_CASE("an initial state beside constant loads takes no second basis") {
  const std::vector<Level> levels{20, 200};
  const auto solves_from = [&](const Field& initial) {
    Problem problem = slab(1e4, 1);
    problem.initial = initial;
    const auto jump = iterative_jump(problem, levels);
    check_levels(*jump, problem, levels);
    return static_cast<double>(jump->report().solves);
  };
  CHECK(solves_from(blobs(0.2, 0.9)) < 1.3 * solves_from(0));
}

TEST_CASE("a probe's crossing counts the steady state") {
  Problem problem = slab(10, 2);
  problem.initial = 0.25;
  const auto stepping = make_refined_stepping(problem);
  Level level = 1;
  while (probes_at(*stepping, problem, problem.clock->at(level))[0] < 0.9) ++level;
  const Crossing crossing =
      iterative_jump(problem, {500})->first_crossing(0, {0.9, true}, problem.clock->at(500));
  REQUIRE(crossing.first);
  CHECK(crossing.first->level == level);
}

}  // namespace
}  // namespace modejump::testing
