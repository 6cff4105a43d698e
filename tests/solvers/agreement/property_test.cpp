// The jump, stepping and the dense oracle share no mathematics, so their agreement is evidence.
#include <doctest/doctest.h>
#include <omp.h>

#include "solvers/modal/advice.hpp"
#include "solvers/modal/modal.hpp"
#include "tests/support/dense_oracle.hpp"
#include "tests/support/problems.hpp"

namespace modejump::testing {
namespace {

/// Stepping loses about eps times the condition number in each step.
void check_against_stepping(const Problem& problem, const std::vector<Instant>& instants,
                            LinearSolverKind kind) {
  if (problem.clock && !problem.clock->has_levels()) return;
  const double condition = Route(problem).bounds().condition;
  const auto jump = make_jump(problem);
  const auto stepping = make_stepping(problem, kind);
  for (const Instant instant : instants) {
    CHECK(relative_error(*jump, *stepping, problem, instant) <
          2e-14 * (instant.level + 1) * condition);
  }
}

TEST_CASE("the jump equals the dense oracle and stepping on small random problems") {
  for (int seed = 1000; seed < 2200; ++seed) {
    CAPTURE(seed);
    const RandomCase drawn = random_case(seed, Shape::separable, seed % 2 == 0 ? 8 : 36);
    const Problem& problem = drawn.problem;
    DenseOracle oracle(problem);
    const auto jump = make_jump(problem);
    for (const Instant instant : drawn.instants) {
      CHECK(relative_error(*jump, oracle, problem, instant) < 2e-12);
    }
    check_against_stepping(problem, drawn.instants, LinearSolverKind::cholesky);
  }
}

TEST_CASE("the jump equals stepping on larger random problems") {
  for (int seed = 3000; seed < 3080; ++seed) {
    CAPTURE(seed);
    omp_set_num_threads(1 + seed % 3);
    Index unknowns = 2000;
    // Long axes under a high degree leave stepping no digits to compare.
    const auto draw = [&] { return random_case(seed, Shape::separable, unknowns); };
    while (Route(draw().problem).bounds().condition > 1e7) unknowns /= 2;
    const RandomCase drawn = draw();
    check_against_stepping(drawn.problem, drawn.instants, LinearSolverKind::cholesky);
  }
}

TEST_CASE("the jump equals stepping on 21 x 22 x 97 cells of rough data, on 1 to 3 threads") {
  Problem problem = box_problem({21, 22, 97});
  auto& axes = problem.grid.axes;
  axes[0].size = 0.7;
  axes[1].walls = {WallKind::robin, WallKind::neumann};
  axes[1].beta = {3, 0};
  match_transfers(problem);
  axes[2].size = 3.1;
  axes[2].walls.fill(WallKind::periodic);
  problem.initial = rough_field();
  problem.sources = {{{rough_field(1).scaled(100), SineSchedule{0.007}}}};
  set_wall(problem, {0, 1}, {rough_field(2)});
  problem.probes = {{"inside", {0.3, 0.4, 3.09}}};
  for (const int threads : {1, 2, 3}) {
    omp_set_num_threads(threads);
    problem.clock = Clock{threads == 2 ? Scheme::backward_euler : Scheme::crank_nicolson, 1e-3};
    check_against_stepping(problem, {problem.clock->at(1), problem.clock->at(4)},
                           LinearSolverKind::conjugate_gradients);
  }
}

}  // namespace
}  // namespace modejump::testing
