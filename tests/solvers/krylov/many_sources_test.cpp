#include <doctest/doctest.h>
#include <omp.h>

#include <cmath>

#include "tests/support/problems.hpp"

namespace modejump::testing {
namespace {

/// An L under spots of heat, each with a trace of its own and a probe.
Problem with_traces(Problem problem, int count, double interval) {
  for (int s = 0; s < count; ++s) {
    const Position centre{-0.1 - 0.8 * s / count, 0.8 * std::sin(2.4 * s)};
    TableSchedule trace{.hold = s % 2 == 0};
    for (int row = 0; row < 200; ++row) {
      trace.times.push_back(row * interval);
      trace.values.push_back(1 + std::sin(row * row + 7.0 * s));
    }
    const auto spot = [centre](const Position& x, double) {
      return std::hypot(x[0] - centre[0], x[1] - centre[1]) < 0.25 ? 1.0 : 0.0;
    };
    problem.sources.push_back({{Field::from_function(spot), trace}});
    problem.probes.push_back({"spot" + std::to_string(s), centre});
  }
  return problem;
}

void check_every_level(const Problem& problem, Level last, bool planned = true) {
  std::vector<Instant> instants;
  for (Level level = 1; level <= last && planned; ++level)
    instants.push_back(problem.clock->at(level));
  const auto jump = Route(problem, {.instants = instants}).build();
  const auto stepping = make_stepping(problem, LinearSolverKind::cholesky);
  for (Level level = 1; level <= last; ++level) {
    CAPTURE(level);
    const Instant instant = problem.clock->at(level);
    const auto expected = probes_at(*stepping, problem, instant);
    CHECK(largest_difference(probes_at(*jump, problem, instant), expected) <=
          problem.tolerance * largest_value(expected));
  }
  CHECK(relative_error(*jump, *stepping, problem, problem.clock->at(last)) < problem.tolerance);
}

TEST_CASE("many traces, whose solves are shared, equal stepping at every level") {
  for (const Scheme scheme : {Scheme::backward_euler, Scheme::crank_nicolson}) {
    for (const double tolerance : {1e-6, 1e-10}) {
      CAPTURE(tolerance);
      // More than one panel of right sides, and the last one not full.
      Problem problem = with_traces(l_shape(24), 19, 4e-3);
      problem.clock = Clock{scheme, 2e-3};
      problem.tolerance = tolerance;
      check_every_level(problem, 120, (scheme == Scheme::backward_euler) == (tolerance == 1e-6));
    }
  }
}

TEST_CASE("many traces on a grid large enough for threads equal stepping") {
  const int threads = omp_get_max_threads();
  omp_set_num_threads(3);
  Problem problem = with_traces(l_shape(150), 19, 4e-3);
  problem.clock = Clock{.dt = 2e-3};
  problem.tolerance = 1e-8;
  check_every_level(problem, 10);
  omp_set_num_threads(threads);
}

TEST_CASE("many traces heat an insulated body as stepping does") {
  Problem problem = with_traces(l_shape(16), 7, 0.01);
  for (Axis& axis : problem.grid.axes) axis.walls = {WallKind::neumann, WallKind::neumann};
  problem.mask.reset();
  problem.material->conductivity = {
      Field::from_function([](auto& x, double) { return 2 + std::sin(5 * x[0] * x[1]); })};
  problem.clock = Clock{.dt = 0.01};
  check_every_level(problem, 150);
}

}  // namespace
}  // namespace modejump::testing
