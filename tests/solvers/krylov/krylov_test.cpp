#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solvers/problem/errors.hpp"
#include "tests/support/dense_oracle.hpp"
#include "tests/support/problems.hpp"

namespace modejump::testing {
namespace {

using doctest::Contains;
constexpr double pi = std::numbers::pi;

/// The length of the difference over that of `expected`, at the unknowns and under their weights.
double root_mean_square_error(const Problem& problem, const std::vector<double>& found,
                              const std::vector<double>& expected) {
  std::vector<double> unknown(found.size());
  Body(problem).sample_unknowns(1, 0, unknown);
  long double error = 0;
  long double size = 0;
  for (Index i = 0; i < std::ssize(found); ++i) {
    const long double weight = unknown[i] * problem.grid.weight(problem.grid.points().point(i));
    error += weight * (found[i] - expected[i]) * (found[i] - expected[i]);
    size += weight * expected[i] * expected[i];
  }
  return error == 0 ? 0 : static_cast<double>(std::sqrt(error / size));
}

/// Every point and probe meets the tolerance, and the reported estimate covers the true error.
void check_against(Solver& reference, const Problem& problem, const std::vector<Instant>& instants,
                   double reference_error = 1e-13) {
  const auto solver = make_jump(problem);
  for (const Instant instant : instants) {
    CAPTURE(instant.time);
    CHECK(relative_error(*solver, reference, problem, instant) < problem.tolerance);
    const double error = root_mean_square_error(problem, field_at(*solver, problem, instant),
                                                field_at(reference, problem, instant));
    const double estimate = solver->report().error_estimate.value_or(0);
    CHECK(error <= estimate + reference_error);
    CHECK(estimate <= problem.tolerance);
  }
}

void check_levels(const Problem& problem, const std::vector<Level>& levels) {
  DenseOracle oracle(problem);
  std::vector<Instant> instants;
  instants.reserve(levels.size());
  for (const Level level : levels) instants.push_back(problem.clock->at(level));
  check_against(oracle, problem, instants);
}

Problem two_rods() {
  Problem problem = box_problem({100});
  problem.mask = Field::from_function([](auto& x, double) { return std::abs(x[0] - 0.4) > 0.015; });
  return problem;
}

TEST_CASE("the jump equals the dense oracle on random problems, within its own estimate") {
  for (int seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    RandomCase drawn = random_case(seed, seed % 2 == 0 ? Shape::clamped : Shape::masked, 48);
    drawn.problem.tolerance = seed % 3 == 0 ? 1e-4 : 1e-10;
    DenseOracle oracle(drawn.problem);
    check_against(oracle, drawn.problem, drawn.instants);
  }
}

TEST_CASE("the jump equals stepping where the space is far smaller than the grid") {
  for (int seed = 500; seed < 560; ++seed) {
    CAPTURE(seed);
    RandomCase drawn = random_case(seed, seed % 2 == 0 ? Shape::clamped : Shape::masked, 1200);
    Problem& problem = drawn.problem;
    if (problem.grid.rank() == 1 || (problem.clock && !problem.clock->has_levels())) continue;
    problem.tolerance = 1e-8;  // stepping a fourth-order problem loses digits
    check_against(*make_stepping(problem, LinearSolverKind::cholesky), problem, drawn.instants,
                  1e-10);
  }
}

TEST_CASE("Crank-Nicolson on rough data is followed to any level, and its ringing reported") {
  for (Problem problem : {clamped_plate(11), l_shape(12)}) {
    problem.initial = rough_field();
    problem.clock = Clock{Scheme::crank_nicolson, problem.mask ? 1.0 : 0.01};
    check_levels(problem, {1, 2, 11, 100, 1001, 10000});
    const auto ringing = [&](Level damped) {
      problem.clock->damped_steps = damped;
      problem.sources = {{{1}}};
      const auto solver = make_jump(problem);
      field_at(*solver, problem, problem.clock->at(11));
      return solver->report().ringing;
    };
    CHECK(ringing(0) == problem.clock->at(11));
    CHECK_FALSE(ringing(6));
  }
}

TEST_CASE("the tolerance is relative to a solution that has decayed by hundreds of decades") {
  for (Problem problem : {clamped_plate(10), l_shape(12)}) {
    problem.initial = 1;
    problem.clock = Clock{.dt = problem.mask ? 5e-11 : 4e-13};
    check_levels(problem, {1'000'000'000'000, 1, 1'000'000'000, 100'000'000'000});
  }
}

TEST_CASE("a faint piece of a disconnected body that cools slowly is not overlooked") {
  Problem problem = two_rods();
  problem.initial = Field::from_function(
      [](auto& x, double) { return x[0] < 0.39 ? std::sin(pi * x[0] / 0.39) : 3e-5; });
  problem.clock = Clock{.dt = 1e-3};
  check_levels(problem, {3000, 300, 30});
}

TEST_CASE("a long channel is followed, though its slow modes crowd far above the box's") {
  Problem channel = box_problem({400, 4});
  channel.grid.axes[0].size = 100;
  channel.initial = 1;
  channel.clock = Clock{.dt = 1e-3};
  channel.probes = {{"middle", {50, 0.5}}};
  Problem problem = channel;
  problem.grid.axes[1] = {.cells = 20, .size = 5};
  problem.mask = Field::from_function([](auto& x, double) { return x[1] < 0.9; });
  const auto solver = make_jump(problem);
  const auto reference = make_jump(channel);
  for (const Level level : {10, 1000, 50'000}) {
    const Instant instant = problem.clock->at(level);
    const double expected = probes_at(*reference, channel, instant)[0];
    CHECK(std::abs(probes_at(*solver, problem, instant)[0] / expected - 1) < 1e-10);
  }
}

TEST_CASE("on a fine grid, a mask that is the whole box gives the box's answer") {
  Problem box = box_problem({90, 70});
  box.initial = rough_field();
  Problem problem = box;
  problem.mask = 1;
  for (const Clock clock : {Clock{Scheme::exact}, Clock{Scheme::crank_nicolson, 1e-3}}) {
    box.clock = problem.clock = clock;
    std::vector<Instant> instants;
    for (const Level level : {1, 30, 10'000, 301}) {
      instants.push_back(clock.has_levels() ? clock.at(level) : Instant{0, 1e-3 * level});
    }
    check_against(*make_jump(box), problem, instants);
  }
}

TEST_CASE("a slow schedule that passes through zero does not stall the iteration") {
  Problem box = box_problem({40, 40});
  box.clock = Clock{Scheme::crank_nicolson, 1e6};
  const Instant zero = box.clock->at(40);
  for (const Schedule& schedule :
       {Schedule{SineSchedule{8e7}}, Schedule{TableSchedule{{0, 2e7, 4e7}, {0, 1, 0}}}}) {
    set_wall(box, {0, 0}, {1, schedule});
    Problem problem = box;
    problem.mask = 1;
    const auto solver = make_jump(problem);
    const auto expected = field_at(*make_jump(box), box, zero);
    const double error = largest_difference(field_at(*solver, problem, zero), expected);
    CHECK(error < 1e-14);  // of the schedule's peak
    CHECK(solver->report().solves < 60);
  }
}

TEST_CASE("an answer that is lost in rounding is an error") {
  Problem problem = two_rods();
  problem.initial = Field::from_function([](auto& x, double) { return x[0] < 0.4 ? 1 : 1e-14; });
  problem.clock = Clock{.dt = 1e-3};
  CHECK_THROWS_WITH_AS(field_at(*make_jump(problem), problem, problem.clock->at(3000)),
                       Contains("rounding errors"), RunError);
  problem.tolerance = 1e-18;
  CHECK_THROWS_WITH_AS(field_at(*make_jump(problem), problem, problem.clock->at(30)),
                       Contains("solver.tolerance"), RunError);
}

TEST_CASE("a stiff wall or a thin axis meets the tolerance") {
  for (Problem problem : {l_shape(8), clamped_plate(8)}) {
    problem.clock = Clock{.dt = 1e-3};
    problem.initial = rough_field();
    Problem thin = problem;
    Axis& axis = problem.grid.axes[0];
    axis.walls[0] = WallKind::robin;
    set_wall(problem, {0, 0}, {1});
    if (!problem.mask) problem.polynomial = {0, 1, 1};
    for (const double stiffness : {300.0, 5e4, 1e8, 1e12}) {
      if (!problem.mask && stiffness > 1e5) continue;  // squared, it is beyond the reference
      CAPTURE(stiffness);
      axis.beta[0] = stiffness / axis.spacing();
      match_transfers(problem);
      // Stepping a plate rounds the wall's data, which are of size beta / h^3.
      const double rounding = problem.mask ? 0 : epsilon * 1e-3 * stiffness * std::pow(8, 4);
      check_against(*make_stepping(problem, LinearSolverKind::cholesky), problem,
                    {problem.clock->at(1), problem.clock->at(100)}, 1e-11 + rounding);
    }

    // Across a thin insulated axis nothing varies, so the answer is that of a thick one.
    thin.mask = problem.mask ? std::optional<Field>(1) : std::nullopt;
    thin.initial = Field::from_function([](auto& x, double) { return std::exp(3 * x[0]); });
    thin.grid.axes[1].walls = {WallKind::neumann, WallKind::neumann};
    const Problem thick = thin;
    thin.grid.axes[1].size = problem.mask ? 1e-5 : 1e-3;
    DenseOracle oracle(thick);
    check_against(oracle, thin, {thin.clock->at(1), thin.clock->at(30)});
  }
}

TEST_CASE("loads that cancel are followed, and their rounding is reported") {
  // 1 - exp(-t / 10), which starts from nothing.
  Problem problem = l_shape(8);
  problem.clock = Clock{.dt = 1e-6};
  problem.sources = {{{1}}, {{-1, ExponentialSchedule{-0.1}}}};
  Problem single = problem;
  single.sources = {{{-std::expm1(-1e-7)}}};
  const auto solver = make_jump(problem);
  const Instant first = problem.clock->at(1);
  const double error = root_mean_square_error(problem, field_at(*solver, problem, first),
                                              field_at(*make_jump(single), single, first));
  CHECK(error <= solver->report().error_estimate);
  CHECK(solver->report().error_estimate < 1e-6);
}

TEST_CASE("an insulated body keeps its heat, and is steady only if its data balance") {
  Problem problem = box_problem({9, 7}, WallKind::neumann);
  problem.mask = 1;
  problem.sources = {{{2}}};
  CHECK_THROWS_WITH_AS(make_jump(problem), Contains("add up to 2"), InputError);
  CHECK_THROWS_AS(Route(problem).build_inverse(std::nullopt), InputError);
  set_wall(problem, {0, 0}, {-2});
  DenseOracle steady(problem);
  check_against(steady, problem, {{}});

  set_wall(problem, {0, 0}, {});
  problem.initial = rough_field();
  problem.clock = Clock{.dt = 0.5};
  for (const double diffusivity : {1e-9, 1.0, 1e9}) {
    problem.polynomial = {0, diffusivity};
    check_levels(problem, {10, 1'000'000});
  }
}

TEST_CASE("a plate is solved at and beyond the load that buckles a hinged one") {
  Problem problem = clamped_plate(10);
  problem.sources = {{{rough_field()}}};
  const double hinged = 800 * std::pow(std::sin(pi / 20), 2);
  for (const double compression : {hinged, 2 * hinged, 4 * hinged}) {
    problem.polynomial = {0, -compression, 1};
    DenseOracle oracle(problem);
    check_against(oracle, problem, {{}});
  }
  problem.polynomial = {0, 0, 1};
  const auto rates = DenseOracle(problem).rates();
  problem.polynomial = {-static_cast<double>(*std::min_element(rates.begin(), rates.end())), 0, 1};
  CHECK_THROWS_WITH_AS(field_at(*make_jump(problem), problem), Contains("singular"), InputError);
}

TEST_CASE("growth is followed until it overflows") {
  for (Problem problem : {clamped_plate(9), l_shape(10)}) {
    problem.initial = 1;
    problem.clock = Clock{.dt = 1e-6};
    const Polynomial backwards = problem.mask ? Polynomial{0, -1} : Polynomial{0, 0, -1e-3};
    for (const Polynomial& p : {Polynomial{-2000, 1, problem.mask ? 0.0 : 1.0}, backwards}) {
      problem.polynomial = p;
      check_levels(problem, {10, 20'000});
      CHECK_THROWS_WITH_AS(field_at(*make_jump(problem), problem, problem.clock->at(100'000'000)),
                           Contains("overflows"), RunError);
    }
  }
}

TEST_CASE("forward Euler at its stability limit keeps the highest modes") {
  Problem box = box_problem({30, 27});
  box.grid.axes[1].size = 0.9;
  box.initial = rough_field();
  box.clock = Clock{Scheme::forward_euler, 0.25 / (30 * 30)};
  Problem problem = box;
  problem.mask = 1;
  check_against(*make_jump(box), problem,
                {box.clock->at(3), box.clock->at(201), box.clock->at(2001), box.clock->at(20'000)});
}

TEST_CASE("raised walls beside a clamped one do not drown the answer in rounding") {
  // The beam settles on u = (3 x^2 - x^3) / 2.
  Problem problem = box_problem({4096});
  problem.grid.axes[0].walls[0] = WallKind::clamped;
  problem.polynomial = {0, 0, 1};
  set_wall(problem, {0, 1}, {1});
  const auto steady = field_at(*make_jump(problem), problem);
  CHECK(std::abs(steady[2048] - 5.0 / 16) < 1e-7);
  problem.clock = Clock{.dt = 1e-3};
  const auto late = field_at(*make_jump(problem), problem, problem.clock->at(1000));
  CHECK(largest_difference(late, steady) < 1e-10);
}

TEST_CASE("columns and entries of inverses equal the dense oracle's") {
  for (int seed = 600; seed < 640; ++seed) {
    CAPTURE(seed);
    Problem problem = random_case(seed, seed % 2 == 0 ? Shape::clamped : Shape::masked, 40).problem;
    const bool stepped = problem.clock && problem.clock->has_levels();
    const auto steps = stepped ? std::optional<Level>(seed % 7 * 3) : std::nullopt;
    if (!steps) problem.clock.reset();
    const DenseOracle oracle(problem);
    const auto inverse = Route(problem).build_inverse(steps);
    REQUIRE(inverse->size() == std::ssize(oracle.rates()));
    const Index column = seed % inverse->size();
    std::vector<double> found(inverse->size());
    std::vector<double> expected(inverse->size());
    inverse->column(column, found);
    for (Index row = 0; row < inverse->size(); ++row) {
      expected[row] = oracle.inverse_entry(row, column, steps);
    }
    CHECK(largest_difference(found, expected) < 1e-10 * largest_value(expected));
    CHECK(inverse->entry(0, column) == found[0]);
  }
}

TEST_CASE("the clamped plate converges at order 2 to its published deflection") {
  constexpr double published = 0.00126531909;
  const auto error = [&](Index cells) {
    Problem problem = clamped_plate(cells);
    problem.sources = {{{1}}};
    problem.probes = {{"centre", {0.5, 0.5}}};
    return probes_at(*make_jump(problem), problem)[0] - published;
  };
  const double coarse = error(512);
  const double fine = error(1024);
  CHECK(std::abs(std::log2(coarse / fine) - 2) < 0.005);
  CHECK(std::abs(4 * fine - coarse) / 3 < 1e-8 * published);
}

TEST_CASE("the L-shape's late decay rate converges to its published value") {
  const auto rate = [](Index cells) {
    Problem problem = l_shape(cells);
    problem.initial = 1;
    problem.clock = Clock{Scheme::exact};
    problem.probes = {{"inside", {-0.5, -0.5}}};
    const auto solver = make_jump(problem);
    return std::log(probes_at(*solver, problem, {0, 9})[0] /
                    probes_at(*solver, problem, {0, 10})[0]);
  };
  // The error is a h^(4/3) from the corner, plus b h^2.
  const auto extrapolate = [](double coarse, double fine, double order) {
    return fine + (fine - coarse) / (std::pow(2, order) - 1);
  };
  const std::array rates{rate(64), rate(128), rate(256)};
  const double limit = extrapolate(extrapolate(rates[0], rates[1], 4.0 / 3),
                                   extrapolate(rates[1], rates[2], 4.0 / 3), 2);
  CHECK(std::abs(limit - 9.6397238440) < 2e-5);
}

TEST_CASE("solves depend on neither the level nor the number of nearby instants") {
  for (Problem problem : {clamped_plate(48), l_shape(48)}) {
    problem.initial = 1;
    problem.probes = {{"inside", {0.3, problem.mask ? -0.4 : 0.4}}};
    const auto solves = [&](Level level, Level nearby) {
      problem.clock = Clock{.dt = (problem.mask ? 0.1 : 1e-3) / level};
      const auto solver = make_jump(problem);
      for (Level i = 0; i <= nearby; ++i) probes_at(*solver, problem, problem.clock->at(level - i));
      return solver->report().solves;
    };
    CHECK(solves(1000, 0) < 40);
    CHECK(solves(1'000'000'000, 0) <= 2 * solves(1000, 0));
    CHECK(solves(1000, 100) <= solves(1000, 0) + 4);
  }
}

}  // namespace
}  // namespace modejump::testing
