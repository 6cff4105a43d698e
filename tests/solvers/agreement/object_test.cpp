// Random objects: the jump against stepping and a dense solve, the balance of heat, and the maximum
// principle. MODEJUMP_SEEDS=N runs N times as many.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "solvers/problem/errors.hpp"
#include "tests/support/dense_network.hpp"
#include "tests/support/objects.hpp"

namespace modejump::testing {
namespace {

/// Calls `check(drawn)` for each object that has a body, and a steady state if it needs one.
template <class Check>
void for_each_object(int first_seed, int count, const ObjectOptions& options, Check check) {
  const char* repeats = std::getenv("MODEJUMP_SEEDS");
  count *= repeats != nullptr ? std::atoi(repeats) : 1;
  int checked = 0;
  for (int seed = first_seed; seed < first_seed + count; ++seed) {
    CAPTURE(seed);
    const RandomCase drawn = random_object(seed, options);
    try {
      Route(drawn.problem).rehearse();
    } catch (const InputError&) {
      continue;
    }
    CHECK_NOTHROW(check(drawn));
    ++checked;
  }
  CHECK(checked > 0.8 * count);
}

/// Voids become 0, once it is certain that both agree on where they are.
double difference_in_body(std::vector<double> found, std::vector<double> expected) {
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (std::isnan(found[i]) && std::isnan(expected[i])) found[i] = expected[i] = 0;
  }
  return largest_difference(found, expected);
}

double size_in_body(const std::vector<double>& values) {
  double size = 0;
  for (const double value : values) size = std::fmax(size, std::abs(value));
  return size;
}

/// The tolerance, unless the solver has said that rounding keeps it from that.
double promised(const Solver& solver, const Problem& problem) {
  return std::max(problem.tolerance, solver.report().error_estimate.value_or(0));
}

TEST_CASE("the jump and stepping equal a dense solve on random objects") {
  int reported = 0;
  int all = 0;
  for_each_object(0, 150, {}, [&](const RandomCase& drawn) {
    const Problem& problem = drawn.problem;
    DenseNetwork dense(problem);
    if (!problem.clock && !dense.is_anchored()) return;
    const auto jump = make_jump(problem);
    const auto stepping = make_stepping(problem, LinearSolverKind::cholesky);
    double peak = size_in_body(problem.clock ? dense.at(problem.clock->first()) : std::vector{0.0});
    for (const Instant instant : drawn.instants) {
      CAPTURE(instant.level);
      const auto expected = dense.at(instant);
      const double error = difference_in_body(field_at(*jump, problem, instant), expected);
      CHECK(error <= promised(*jump, problem) * size_in_body(expected) + 1e-17 * peak);
      peak = std::max(peak, size_in_body(expected));
      const double stepped = difference_in_body(field_at(*stepping, problem, instant), expected);
      CHECK(stepped <= problem.tolerance * std::max(peak, stepping->report().peak));
    }
    reported += promised(*jump, problem) > problem.tolerance ? 1 : 0;
    ++all;
  });
  CHECK(reported < 0.03 * all);
}

TEST_CASE("the jump equals stepping on larger random objects, after many steps") {
  for_each_object(100'000, 20, {.cells = 1000, .last_level = 200}, [](const RandomCase& drawn) {
    const Problem& problem = drawn.problem;
    const auto jump = make_jump(problem);
    Problem strict = problem;
    strict.tolerance = 1e-13;
    const auto stepping = make_stepping(strict, LinearSolverKind::cholesky);
    for (const Instant instant : drawn.instants) {
      CAPTURE(instant.level);
      const auto expected = field_at(*stepping, problem, instant);
      const double error = difference_in_body(field_at(*jump, problem, instant), expected);
      CHECK(error <=
            promised(*jump, problem) * size_in_body(expected) + 1e-13 * stepping->report().peak);
    }
  });
}

TEST_CASE("flows, sources, losses and stored heat add up") {
  for_each_object(200'000, 120, {.decades = 3}, [](const RandomCase& drawn) {
    const Problem& problem = drawn.problem;
    if (problem.clock && problem.clock->scheme != Scheme::backward_euler) return;
    const DenseNetwork dense(problem);
    const auto jump = make_jump(problem);
    const Instant now = drawn.instants.back();
    const auto u = field_at(*jump, problem, now);
    std::vector<long double> terms{dense.source_heat(now), -dense.lost_heat(u)};
    for (const double flow : probes_at(*jump, problem, now)) terms.push_back(flow);
    if (problem.clock) {
      const auto before = field_at(*jump, problem, problem.clock->at(now.level - 1));
      terms.push_back(dense.stored_heat(before) / problem.clock->dt);
      terms.push_back(-dense.stored_heat(u) / problem.clock->dt);
    }
    long double net = 0;
    long double gross = 0;
    for (const long double term : terms) {
      net += term;
      gross += std::abs(term);
    }
    // A flow is a conductance times a difference of values that are rounded.
    double conductance = 0;
    for (int p = 0; p < std::ssize(problem.probes); ++p) {
      const ProbeStencil stencil(problem, p);
      for (const Tap& tap : stencil.taps()) conductance += std::abs(tap.weight);
    }
    CHECK(std::abs(net) <=
          problem.tolerance * gross + 100 * epsilon * conductance * size_in_body(u));
  });
}

TEST_CASE("without sources, u stays between its initial and surface values") {
  for_each_object(300'000, 40, {.cells = 200, .sources = false}, [](RandomCase drawn) {
    Problem& problem = drawn.problem;
    if (!problem.clock) return;
    problem.clock = Clock{Scheme::exact};
    problem.initial =
        Field::from_function([](auto& x, double) { return std::sin(40 * x[0]) > 0 ? 3 : 2; });
    const auto hold = [](Surface& surface, WallKind kind) {
      if (kind == WallKind::dirichlet || kind == WallKind::robin) surface.values = {{2.5}};
    };
    for (int k = 0; k < 2 * problem.grid.rank(); ++k) {
      hold(problem.walls[k / 2][k % 2], problem.grid.axes[k / 2].walls[k % 2]);
    }
    for (Region& region : problem.regions) {
      if (auto* hole = std::get_if<Void>(&region.filling)) hold(hole->surface, hole->kind);
    }
    const auto jump = make_jump(problem);
    std::vector<double> u(problem.grid.points().size());
    for (const double time : {1e-12, 1e-7, 1e-3, 1e9}) {
      CAPTURE(time);
      const Statistics statistics = jump->snapshot({0, time}, u);
      CHECK(statistics.minimum >= 2 - 3 * problem.tolerance);
      CHECK(statistics.maximum <= 3 + 3 * problem.tolerance);
      CHECK(promised(*jump, problem) == problem.tolerance);
    }
  });
}

}  // namespace
}  // namespace modejump::testing
