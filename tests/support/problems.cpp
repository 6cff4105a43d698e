#include "tests/support/problems.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/discrete/network.hpp"
#include "solvers/krylov/krylov.hpp"
#include "solvers/stepped/time_loop.hpp"

namespace modejump::testing {
namespace {

Axis random_axis(Dice& dice, Centering centering, Index most_unknowns) {
  Axis axis{.size = dice.real(0.7, 2), .origin = dice.real(-1, 1), .centering = centering};
  for (const int side : {0, 1}) {
    axis.walls[side] =
        std::array{WallKind::dirichlet, WallKind::neumann, WallKind::robin}[dice.below(3)];
    if (axis.walls[side] == WallKind::robin) axis.beta[side] = dice.decades(-1, 2);
  }
  if (dice.one_in(6)) {
    axis.walls.fill(WallKind::periodic);
    axis.beta = {};
  }
  const Index wanted = 1 + dice.below(static_cast<int>(most_unknowns));
  while (axis.unknowns() < wanted) ++axis.cells;
  return axis;
}

Grid random_grid(Dice& dice, Shape shape, Index most_unknowns) {
  const bool separable = shape == Shape::separable;
  const int rank = separable && dice.one_in(8) ? 4 + dice.below(5) : 1 + dice.below(3);
  const Centering centering = separable && dice.one_in(2) ? Centering::cell : Centering::node;
  Grid grid;
  for (Index room = most_unknowns; grid.rank() < rank;) {
    const auto fair = static_cast<Index>(1.5 * std::pow(room, 1.0 / (rank - grid.rank())));
    grid.axes.push_back(random_axis(dice, centering, std::clamp<Index>(fair, 1, room)));
    room = std::max<Index>(1, room / grid.axes.back().unknowns());
  }
  while (shape == Shape::clamped && !grid.has(WallKind::clamped)) {
    for (Axis& axis : grid.axes) {
      if (dice.one_in(3)) continue;
      if (axis.periodic()) axis.walls.fill(WallKind::dirichlet);
      for (const int side : {0, 1}) {
        if (dice.one_in(3)) continue;
        axis.walls[side] = WallKind::clamped;
        axis.beta[side] = 0;
      }
      axis.cells = std::max<Index>(axis.cells, 2);
    }
  }
  return grid;
}

std::vector<double> random_coefficients(Dice& dice, Shape shape, bool definite) {
  const int degree = shape == Shape::masked    ? 1
                     : shape == Shape::clamped ? 2
                                               : std::array{0, 1, 1, 1, 2, 2, 3}[dice.below(7)];
  std::vector<double> c{degree > 0 && dice.one_in(2) ? 0 : dice.real(0.5, 5)};
  for (int power = 1; power <= degree; ++power) {
    c.push_back(dice.real(0.5, 1.5) * std::pow(40, 1 - power));
  }
  if (!definite && degree > 1 && dice.one_in(2)) {
    c[1] = -c[1] / 2;
  } else if (!definite) {
    c[0] = -dice.real(1, 15);
  }
  return c;
}

/// With a `pace`, the field may use time.
Field random_field(Dice& dice, double pace = 0) {
  const double level = dice.real(-2, 2);
  const double wave = dice.real(1, 4);
  const int kind = dice.below(4);
  if (kind == 0) return level;
  if (kind == 1) return rough_field(dice.below(1000));
  return Field::from_function(
      [=](const Position& x, double t) {
        return level + std::sin(wave * (x[0] + 0.7 * x[1] - 0.4 * x[2] + x[3] * x[4]) + pace * t);
      },
      pace != 0);
}

Clock random_clock(Dice& dice, const RandomCase& drawn) {
  const Problem& problem = drawn.problem;
  Clock clock{.scheme = static_cast<Scheme>(dice.below(4)),
              .dt = dice.decades(-4, drawn.definite ? -1 : -2.3)};
  if (clock.scheme == Scheme::crank_nicolson && dice.one_in(2)) clock.damped_steps = dice.below(5);
  if (clock.scheme == Scheme::forward_euler) {
    double highest = 0;
    for (const Axis& axis : problem.grid.axes) {
      highest += (4 / axis.spacing() + 2 * (axis.beta[0] + axis.beta[1])) / axis.spacing();
    }
    const double stable = 2 * capacity_of(problem) / problem.polynomial.magnitude(highest);
    clock.dt = std::min(5e-3, dice.real(0.1, 0.95) * stable);
  }
  if (dice.one_in(2)) clock.start = clock.dt * dice.real(-20, 20);
  return clock;
}

void add_loads(Dice& dice, Problem& problem) {
  const auto& clock = problem.clock;
  const double pace = clock && clock->has_levels() && dice.one_in(5) ? 0.1 / clock->dt : 0;
  const auto load = [&] {
    return Load{random_field(dice, pace), clock ? random_schedule(dice, *clock) : Schedule{}};
  };
  if (clock && dice.one_in(6)) return;
  for (int count = dice.below(3) + (clock ? 0 : 1); count > 0; --count) {
    problem.sources.push_back({load()});
    problem.sources.back().field = problem.sources.back().field.scaled(10);
  }
  for (int a = 0; a < problem.grid.rank(); ++a) {
    for (const int side : {0, 1}) {
      const WallKind kind = problem.grid.axes[a].walls[side];
      if (kind == WallKind::periodic || kind == WallKind::clamped || dice.one_in(2)) continue;
      set_wall(problem, {a, side}, load());
    }
  }
  if (problem.mask && dice.one_in(2)) problem.outside.values = {load()};
}

/// Scattered holes, often enough of them to cut the body into pieces. It always holds `kept`.
Field random_mask(Dice& dice, const Position& kept) {
  const double threshold = dice.real(-1.1, 0);
  const double seed = dice.real(0, 100);
  return Field::from_function([=](const Position& x, double) {
    return x == kept || std::sin(1e4 * (x[0] + 1.3 * x[1] + 1.7 * x[2]) + seed) > threshold;
  });
}

}  // namespace

Schedule random_schedule(Dice& dice, const Clock& clock) {
  const double dt = clock.dt;
  switch (dice.below(6)) {
    case 0:
      return SineSchedule{dice.one_in(3) ? 4 * dt : dt * dice.real(3, 50), dice.real(0, 6)};
    case 1:
      return ExponentialSchedule{dice.real(-4, 2) / (40 * dt + std::abs(clock.start))};
    case 2:
    case 3:
      return ConstantSchedule{};
    default:
      break;
  }
  TableSchedule table{.hold = dice.one_in(2), .repeat = !dice.one_in(3)};
  const bool on_levels = dice.one_in(2);
  double steps = on_levels ? dice.below(9) - 4 : dice.real(-4, 4);
  for (int row = 2 + dice.below(4); row > 0; --row) {
    table.times.push_back(clock.start + steps * dt);
    table.values.push_back(dice.real(-1, 2));
    const bool jump = table.times.size() > 1 && dice.one_in(5);
    if (!jump) steps += on_levels ? 1 + dice.below(4) : dice.real(0.3, 4);
  }
  if (dice.one_in(2)) {
    table.times.back() = table.times.front() + dt * std::ceil(table.period() / dt + 0.5);
  }
  return table;
}

RandomCase random_case(int seed, Shape shape, Index most_unknowns) {
  Dice dice(seed);
  RandomCase drawn{.definite = !dice.one_in(4)};
  Problem& problem = drawn.problem;
  problem.grid = random_grid(dice, shape, most_unknowns);
  const Grid& grid = problem.grid;
  std::vector<double> c = random_coefficients(dice, shape, drawn.definite);
  const bool steady = dice.one_in(6);
  if (steady && c[0] == 0 && !grid.has(WallKind::dirichlet)) c[0] = 1;
  problem.polynomial = Polynomial(c);
  problem.material->density = dice.real(0.5, 2);
  // A transfer needs a positive conductivity.
  for (Axis& axis : problem.grid.axes) {
    if (problem.polynomial.coefficient(1) > 0) break;
    std::replace(axis.walls.begin(), axis.walls.end(), WallKind::robin, WallKind::neumann);
    axis.beta = {};
  }
  match_transfers(problem);

  const Box unknowns = grid.unknowns();
  const Point inner = unknowns.point(dice.below(static_cast<int>(unknowns.size())));
  problem.probes.push_back({"point", Patch{&grid, unknowns}.position(inner)});
  if (shape == Shape::masked) problem.mask = random_mask(dice, problem.probes[0].at);
  Probe& anywhere = problem.probes.emplace_back(Probe{"anywhere", problem.probes[0].at});
  for (int a = 0; a < grid.rank(); ++a) {
    const Axis& axis = grid.axes[a];
    const double reach = problem.mask ? 0.9 * axis.spacing() : axis.size;
    anywhere.at[a] =
        std::clamp(anywhere.at[a] + dice.real(-reach, reach), axis.origin, axis.origin + axis.size);
  }

  if (!steady) problem.clock = random_clock(dice, drawn);
  add_loads(dice, problem);
  drawn.instants = {{}};
  if (steady) return drawn;
  problem.initial = random_field(dice);
  const Clock& clock = *problem.clock;
  drawn.instants = {clock.first()};
  for (const Level level : {1, 2 + dice.below(6), 10 + dice.below(30)}) {
    drawn.instants.push_back(clock.at(level));
    if (!clock.has_levels()) drawn.instants.back().level = 0;
  }
  return drawn;
}

Problem box_problem(const std::vector<Index>& cells, WallKind walls) {
  Problem problem;
  for (const Index count : cells) {
    problem.grid.axes.push_back({.cells = count, .walls = {walls, walls}});
  }
  return problem;
}

Field rough_field(int seed) {
  return Field::from_function([seed](const Position& x, double) {
    double sum = seed;
    for (const double coordinate : x) sum = 1e3 * std::sin(sum + 1e3 * coordinate);
    return std::sin(sum);
  });
}

Problem clamped_plate(Index cells) {
  Problem problem = box_problem({cells, cells}, WallKind::clamped);
  problem.polynomial = {0, 0, 1};
  return problem;
}

Problem l_shape(Index cells) {
  Problem problem;
  problem.grid.axes.assign(2, {.cells = cells, .size = 2, .origin = -1});
  problem.mask =
      Field::from_function([](const Position& x, double) { return x[0] < 0 || x[1] < 0; });
  return problem;
}

std::vector<double> field_at(Solver& solver, const Problem& problem, Instant instant) {
  std::vector<double> values(problem.grid.points().size(), NAN);
  solver.snapshot(instant, values);
  return values;
}

std::vector<double> probes_at(Solver& solver, const Problem& problem, Instant instant) {
  std::vector<double> values(problem.probes.size(), NAN);
  solver.probe(instant, values);
  return values;
}

double largest_value(const std::vector<double>& values) {
  return largest_difference(values, std::vector<double>(values.size()));
}

double largest_difference(const std::vector<double>& a, const std::vector<double>& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (!std::isfinite(a[i] - b[i])) return INFINITY;
    largest = std::max(largest, std::abs(a[i] - b[i]));
  }
  return largest;
}

double relative_error(Solver& solver, Solver& reference, const Problem& problem, Instant instant) {
  const std::vector<double> probes = probes_at(solver, problem, instant);
  const std::vector<double> expected = field_at(reference, problem, instant);
  const double error = std::max(largest_difference(field_at(solver, problem, instant), expected),
                                largest_difference(probes, probes_at(reference, problem, instant)));
  return error == 0 ? 0 : error / largest_value(expected);
}

std::unique_ptr<Solver> make_refined_stepping(const Problem& problem) {
  const auto model = std::make_shared<Network>(Body(problem), LinearSolverKind::cholesky);
  const auto make_system = [model](double shift, double factor, Poll poll) {
    return make_accurate_system(*model, shift, factor, std::move(poll));
  };
  return make_time_loop(model, make_system, {});
}

}  // namespace modejump::testing
