// Graded axes and layers by transforms, against the network and against closed forms.
#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "solvers/discrete/network.hpp"
#include "solvers/krylov/krylov.hpp"
#include "solvers/problem/errors.hpp"
#include "tests/solvers/modal/layers/random_stack.hpp"
#include "tests/support/dense_network.hpp"

namespace modejump::testing {
namespace {

std::shared_ptr<const Model> network_of(const Problem& problem) {
  return std::make_shared<Network>(Body(problem), LinearSolverKind::cholesky);
}

/// A probe is held to the error of the field times the sum of its weights.
void check_against_network(RandomCase drawn) {
  Problem& problem = drawn.problem;
  const bool exact = problem.clock && !problem.clock->has_levels();
  problem.tolerance = exact || problem.polynomial.degree() > 1 ? 1e-10 : 1e-12;
  REQUIRE(!Route(problem).approximates());
  const auto jump = make_jump(problem);
  const auto network =
      exact ? make_krylov_solver(network_of(problem), {}) : make_refined_stepping(problem);
  double peak = problem.clock ? largest_value(field_at(*jump, problem, problem.clock->first())) : 0;
  for (const Instant instant : drawn.instants) {
    CAPTURE(instant.level);
    const auto expected = field_at(*network, problem, instant);
    peak = std::max({peak, largest_value(expected), network->report().peak});
    const double allowed =
        peak * (10 * problem.tolerance + network->report().error_estimate.value_or(0));
    CHECK(largest_difference(field_at(*jump, problem, instant), expected) <= allowed);
    const auto probes = probes_at(*jump, problem, instant);
    const auto expected_probes = probes_at(*network, problem, instant);
    for (int p = 0; p < std::ssize(probes); ++p) {
      const ProbeStencil stencil(problem, p);
      double weight = 0;
      for (const Tap& tap : stencil.taps()) weight += std::abs(tap.weight);
      CHECK(std::abs(probes[p] - expected_probes[p]) <=
            allowed * weight + 1e-15 * std::abs(probes[p]));
    }
  }
}

/// The network may say that rounding keeps it from an answer, but only rarely.
void check_seeds(int first, int count, const StackOptions& options) {
  int refused = 0;
  for (int seed = first; seed < first + count; ++seed) {
    CAPTURE(seed);
    try {
      check_against_network(random_stack(seed, options));
    } catch (const RunError& error) {
      CHECK(std::string(error.what()).find("tolerance") != std::string::npos);
      ++refused;
    }
  }
  CHECK(refused <= count / 20);
}

TEST_CASE("small stacks and graded axes equal a dense solve to rounding") {
  for (int seed = 3000; seed < 3400; ++seed) {
    CAPTURE(seed);
    const RandomCase drawn = random_stack(seed, {.cells = 20, .decades = seed % 4 == 0 ? 0 : 8.0});
    const Problem& problem = drawn.problem;
    const auto& clock = problem.clock;
    if (problem.must_march() || (clock && (!clock->has_levels() || clock->theta(0) == 0))) continue;
    DenseNetwork dense(problem);
    const auto jump = make_jump(problem);
    double peak = clock ? largest_value(dense.at(clock->first())) : 0;
    for (const Instant instant : drawn.instants) {
      const auto expected = dense.at(instant);
      peak = std::max(peak, largest_value(expected));
      CHECK(largest_difference(field_at(*jump, problem, instant), expected) < 1e-12 * peak);
    }
  }
}

TEST_CASE("one material on graded and radial axes equals the network") {
  check_seeds(0, 100, {.decades = 0});
  check_seeds(1000, 40, {.cells = 30, .decades = 0, .degree = 2});
  check_seeds(2000, 20, {.cells = 20, .decades = 0, .degree = 3});
}

TEST_CASE("random stacks equal the network") {
  check_seeds(3000, 100, {.cells = 10});
  check_seeds(4000, 120, {});
  check_seeds(5000, 10, {.cells = 8000, .decades = 4});
}

TEST_CASE("probes of many traces, sampled in batches, equal stepping's") {
  for (const double decades : {0, 2}) {
    Dice dice(1);
    Problem problem = box_problem({20, 12, 6});
    problem.regions = {{.box = {{{}, {}, {0, 0.5}}}, .filling = Material{{std::pow(10, decades)}}}};
    problem.clock = Clock{Scheme::crank_nicolson, 1e-3, 0, 2};
    for (int k = 0; k < 7; ++k) {
      TableSchedule trace{.hold = k % 2 == 0};
      for (int row = 0; row < 60; ++row) {
        trace.times.push_back(row * (k < 5 ? 1e-3 : 1.7e-3));
        trace.values.push_back(dice.one_in(3) ? 0 : dice.real(0, 100));
      }
      problem.sources.push_back({{rough_field(k), trace}});
      problem.probes.push_back({"p" + std::to_string(k), {dice.real(0, 1), dice.real(0, 1), 0.6}});
    }
    std::vector<Instant> samples;
    for (Level level = 0; level < 70; level += level < 40 ? 1 : 3)
      samples.push_back(problem.clock->at(level));
    const auto jump = Route(problem, {.instants = samples}).build();
    const auto stepping = make_stepping(problem, LinearSolverKind::cholesky);
    for (Level level = 0; level < 70; ++level) {
      const Instant instant = problem.clock->at(level);
      CHECK(largest_difference(probes_at(*jump, problem, instant),
                               probes_at(*stepping, problem, instant)) < 1e-11);
      if (level % 9 == 8) CHECK(relative_error(*jump, *stepping, problem, instant) < 1e-10);
    }
  }
}

/// Two halves along an axis, of which the second conducts `contrast` times better.
Problem two_layers(const std::vector<Index>& cells, int axis, double contrast) {
  Problem problem = box_problem(cells, WallKind::neumann);
  for (Axis& each : problem.grid.axes) each.centering = Centering::cell;
  problem.regions = {{.name = "poor", .filling = Material{}},
                     {.name = "good", .filling = Material{{contrast}, 3}}};
  problem.regions[1].box[axis] = {0.5, 1};
  return problem;
}

TEST_CASE("a steady wall of 200,000 cells has its resistances in series") {
  Problem problem = two_layers({200'000}, 0, 1e8);
  problem.contacts = {{{"poor", "good"}, 0.25}};
  problem.grid.axes[0].walls = {WallKind::robin, WallKind::dirichlet};
  problem.walls[0][0] = {.values = {{20}}, .transfer = 8};
  problem.probes = {{.name = "in", .kind = Probe::Kind::flow, .of = "x_min"},
                    {.name = "out", .kind = Probe::Kind::flow, .of = "x_max"}};
  CHECK(Route(problem).name() == "fast transforms with layers along x");
  const auto flows = probes_at(*make_jump(problem), problem);
  const double expected = 20 / (1.0 / 8 + 0.5 + 0.25 + 0.5e-8);
  CHECK(std::abs(flows[0] / expected - 1) < 1e-13);
  CHECK(std::abs(flows[1] / expected + 1) < 1e-13);
}

TEST_CASE("a floating stack keeps its heat, and is steady only if its loads balance") {
  for (const WallKind walls : {WallKind::neumann, WallKind::periodic}) {
    Problem problem = two_layers({40, 8}, 1, 1e8);
    problem.grid.axes[1].walls.fill(walls);
    problem.sources = {{{Field::from_function([](auto& x, double) { return x[0] + x[1] - 1; })}}};
    const auto stepping = make_stepping(problem, LinearSolverKind::cholesky);
    CHECK(relative_error(*make_jump(problem), *stepping, problem) < 1e-10);
    problem.sources = {{{2}}};
    CHECK_THROWS_WITH_AS(make_jump(problem), doctest::Contains("imbalance of 2 "), InputError);

    // The heat in the good half, which holds three quarters of the capacity, spreads evenly.
    problem.sources.clear();
    problem.clock = Clock{Scheme::backward_euler, 1e-3};
    problem.initial = Field::from_function([](auto& x, double) { return x[1] > 0.5 ? x[0] : 0; });
    const auto late = field_at(*make_jump(problem), problem, problem.clock->at(1'000'000'000'000));
    CHECK(largest_difference(late, std::vector(late.size(), 0.375)) < 1e-15);
  }
}

TEST_CASE("a lateral wave between equal layers decays at its own rate, however far") {
  // With k / m the same in both layers, a wave that is uniform across them is a mode.
  Problem problem = two_layers({200, 6}, 1, 3);
  problem.grid.axes[0].walls.fill(WallKind::dirichlet);
  problem.clock = Clock{Scheme::exact};
  const auto wave = [](const Position& x, double) { return std::sin(std::numbers::pi * x[0]); };
  problem.initial = Field::from_function(wave);
  const double rate = std::pow(400 * std::sin(std::numbers::pi / 400), 2);
  const auto jump = make_jump(problem);
  for (const double time : {1e-4, 0.1, 5.0}) {
    std::vector<double> expected = field_at(*jump, problem, {});
    for (double& value : expected) value *= std::exp(-rate * time);
    CHECK(largest_difference(field_at(*jump, problem, {0, time}), expected) <
          1e-13 * largest_value(expected));
  }
}

TEST_CASE("the inverses of stacks and of graded axes equal the network's") {
  for (int seed = 6000; seed < 6060; ++seed) {
    CAPTURE(seed);
    RandomCase drawn = random_stack(seed, {.cells = 40, .decades = seed % 2 * 2.0});
    const Problem& problem = drawn.problem;
    if (problem.clock && !problem.clock->has_levels()) continue;
    const auto steps = problem.clock ? std::optional<Level>(3) : std::nullopt;
    const auto own = Route(problem).build_inverse(steps);
    const Index column = seed % own->size();
    std::vector<double> values(own->size());
    std::vector<double> expected(own->size());
    own->column(column, values);
    make_krylov_inverse(network_of(problem), steps)->column(column, expected);
    const double size = std::max(largest_value(expected), steps ? 1e-3 : 0);
    CHECK(largest_difference(values, expected) <= 1e-9 * size);
    CHECK(std::abs(own->entry(0, column) - values[0]) <= 1e-12 * size);
  }
}

TEST_CASE("Crank-Nicolson's ringing in a stack is reported, but not near equilibrium") {
  Problem problem = two_layers({30, 30, 8}, 2, 100);
  problem.grid.axes[2].walls.fill(WallKind::dirichlet);
  problem.walls[2][0].values = problem.walls[2][1].values = {{1}};
  for (const auto& [initial, damped, rings] :
       {std::tuple{0.0, 0, true}, {1.0, 0, false}, {0.0, 4, false}}) {
    problem.initial = initial;
    problem.clock = Clock{Scheme::crank_nicolson, 0.1, 0, damped};
    const auto jump = make_jump(problem);
    field_at(*jump, problem, problem.clock->at(7));
    CHECK(jump->report().ringing.has_value() == rings);
  }
}

TEST_CASE("what couples the axes is projected, and so is a very long stack in time") {
  const Problem stack = two_layers({6, 5, 4}, 2, 10);
  CHECK(Route(stack).name() == "fast transforms with layers along z");
  Problem robin = stack;
  robin.grid.axes[0].walls[0] = WallKind::robin;
  robin.walls[0][0].transfer = 1;
  CHECK(Route(robin).approximates());
  Problem unequal = stack;
  unequal.regions[1].filling = Material{{1, 2, 3}};
  CHECK(Route(unequal).approximates());
  Problem contact = two_layers({6, 4}, 1, 10);
  contact.regions.push_back({.name = "left", .filling = Material{}});
  contact.regions.back().box = {{{0, 0.5}, {0, 0.5}}};
  CHECK(!Route(contact).approximates());
  contact.contacts = {{{"left", "good"}, 1}};
  CHECK(Route(contact).approximates());
  Problem long_stack = two_layers({20'000, 4}, 0, 10);
  long_stack.clock = Clock{Scheme::exact};
  CHECK(Route(long_stack).approximates());
  CHECK(!Route(long_stack, {.ranks = 2}).approximates());
}

}  // namespace
}  // namespace modejump::testing
