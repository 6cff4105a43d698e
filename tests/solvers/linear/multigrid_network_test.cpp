// Multigrid under the steady solve, stepping and the projection, and the route's choice of it.
#include <doctest/doctest.h>

#include <array>
#include <cmath>

#include "solvers/discrete/multigrid_system.hpp"
#include "solvers/krylov/krylov.hpp"
#include "solvers/problem/errors.hpp"
#include "tests/support/dense_network.hpp"
#include "tests/support/objects.hpp"

namespace modejump::testing {
namespace {

/// With zeros for the voids.
std::vector<double> in_body(std::vector<double> values) {
  for (double& value : values) value = std::isnan(value) ? 0 : value;
  return values;
}

TEST_CASE("with multigrid, the jump and stepping equal a dense solve on random objects") {
  int checked = 0;
  for (int seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    const RandomCase drawn = random_object(seed);
    const Problem& problem = drawn.problem;
    try {
      Route(problem).rehearse();
    } catch (const InputError&) {
      continue;
    }
    DenseNetwork dense(problem);
    if (!problem.clock && !dense.is_anchored()) continue;
    ++checked;
    const auto stepping = make_stepping(problem, LinearSolverKind::multigrid);
    const auto network = std::make_shared<Network>(problem, LinearSolverKind::multigrid);
    // Solves loosen for the planned instants: all of them, the last alone, or none.
    const auto planned =
        std::span(drawn.instants)
            .last(std::array<std::size_t, 3>{drawn.instants.size(), 1, 0}[seed % 3]);
    const auto jump =
        problem.clock && !problem.must_march() ? make_krylov_solver(network, {}, planned) : nullptr;
    double peak = problem.clock ? largest_value(in_body(dense.at(problem.clock->first()))) : 0;
    for (const Instant instant : drawn.instants) {
      CAPTURE(instant.level);
      const auto expected = in_body(dense.at(instant));
      const auto error = [&](Solver& solver) {
        return largest_difference(in_body(field_at(solver, problem, instant)), expected);
      };
      peak = std::max(peak, largest_value(expected));
      const double stepped = error(*stepping);
      CHECK(stepped <= problem.tolerance * std::max(peak, stepping->report().peak));
      if (!jump) continue;
      const double jumped = error(*jump);
      const double promised =
          std::max(problem.tolerance, jump->report().error_estimate.value_or(0));
      CHECK(jumped <= promised * largest_value(expected) + 1e-17 * peak);
    }
  }
  CHECK(checked > 80);
}

Problem with_hole(const std::vector<Index>& cells) {
  Problem problem = box_problem(cells);
  problem.mask = Field::from_function([](const Position& at, double) {
    return std::hypot(at[0] - 0.5, at[1] - 0.5) > 0.2 ? 1.0 : 0.0;
  });
  return problem;
}

TEST_CASE("the route factorises small bodies, and gives large ones to multigrid") {
  CHECK(Route(with_hole({128, 128})).name() == "sparse Cholesky");
  CHECK(Route(with_hole({512, 512})).name() == "multigrid");
  Problem cube = with_hole({48, 48, 48});
  CHECK(Route(cube).name() == "multigrid");
  cube.clock = Clock{.dt = 1e-3};
  CHECK(Route(cube).name() == "rational Krylov with multigrid");
  CHECK(Route(cube, {MethodKind::stepped}).name() == "multigrid");
  CHECK(Route(cube, {MethodKind::stepped, LinearSolverKind::cholesky}).name() == "sparse Cholesky");

  cube.polynomial = {-50, 1};
  CHECK(Route(cube).name() == "rational Krylov with sparse Cholesky");
  CHECK_THROWS_WITH_AS(Route(cube, {MethodKind::stepped, LinearSolverKind::multigrid}),
                       doctest::Contains("only diffusion and losses"), InputError);
}

}  // namespace
}  // namespace modejump::testing
