#include <doctest/doctest.h>

#include "tests/solvers/modal/fixtures.hpp"

namespace modejump::test {
namespace {

Problem plate(Clock clock) {
  return {.grid = {{{.cells = 400}, {.cells = 360, .size = 1.2}}},
          .initial = rough_field(),
          .clock = clock};
}

/// Checks each instant against the route that keeps every mode; returns whether any mode was
/// dropped.
bool drops_only_rounding(const Problem& problem, const std::vector<Instant>& instants) {
  const auto live = make_jump(problem);
  const auto full = make_jump(problem, {}, {.drop_dead_modes = false});
  std::vector<double> expected(problem.grid.points().size());
  std::vector<double> actual(expected.size(), NAN);
  for (const Instant instant : instants) {
    CAPTURE(instant.time);
    const Statistics all = full->snapshot(instant, expected);
    const Statistics few = live->snapshot(instant, actual);
    CHECK(relative_error(actual, expected) < 4e-15);
    CHECK(relative_error(std::vector{few.minimum, few.maximum, few.mean},
                         std::vector{all.minimum, all.maximum, all.mean}) < 4e-15);
  }
  return live->report().live_modes && !full->report().live_modes;
}

bool drops_only_rounding(const Problem& problem, std::initializer_list<Level> levels) {
  std::vector<Instant> instants;
  for (const Level level : levels) instants.push_back(problem.clock->at(level));
  return drops_only_rounding(problem, instants);
}

TEST_CASE("dropping dead modes changes nothing, down to 1e-200 and to underflow") {
  const Problem problem = plate({Scheme::backward_euler, 1e-3});
  CHECK(drops_only_rounding(problem, {1, 12, 20, 100, 1000, 28000, 1'000'000'000'000}));
  const auto u = snapshot_of(*make_jump(problem), problem, problem.clock->at(28000));
  CHECK(*std::max_element(u.begin(), u.end()) < 1e-200);
  CHECK(*std::max_element(u.begin(), u.end()) > 1e-205);
}

TEST_CASE("stiff Crank-Nicolson modes are kept while they ring") {
  CHECK_FALSE(drops_only_rounding(plate({Scheme::crank_nicolson, 1e-2}), {101, 1000, 100001}));
  CHECK(drops_only_rounding(plate({Scheme::crank_nicolson, 1e-5}), {3, 101, 10001}));
  CHECK(
      drops_only_rounding(plate({Scheme::crank_nicolson, 1e-3, 0, 20}), {19, 21, 100, 201, 2001}));
  CHECK(drops_only_rounding(plate({Scheme::forward_euler, 1e-6}), {100, 100001}));
}

TEST_CASE("a growing band is kept") {
  Problem problem = plate({Scheme::exact});
  problem.polynomial = {0, -1, 5e-4};
  CHECK(drops_only_rounding(problem, {{0, 1e-4}, {0, 0.02}, {0, 0.2}}));
  problem.polynomial = {0, -1, 5e-7};
  CHECK_FALSE(drops_only_rounding(problem, std::vector<Instant>{{0, 1e-4}}));
}

TEST_CASE("the steady part of a source costs no digits, in any order of instants") {
  for (const WallKind kind : {WallKind::dirichlet, WallKind::neumann}) {
    Problem problem = plate({Scheme::backward_euler, 1e-4});
    for (Axis& axis : problem.grid.axes) axis.walls = {kind, kind};
    problem.sources = {{{rough_field()}}};
    set_wall(problem, {0, 1}, {2});
    CHECK(drops_only_rounding(problem, {100000, 1000000, 100, 1000, 1'000'000'000}));
    problem.initial = 0;
    problem.polynomial = {1e-9, 1};
    CHECK(drops_only_rounding(problem, {200, 300, 10000}));
  }
}

TEST_CASE("live modes serve every wall and rank") {
  std::mt19937 generator(3);
  for (const auto& cells : {std::vector<Index>{380, 350}, {50, 53, 56}, {20, 19, 21, 22}}) {
    for (const int count : {1, 2, 3}) {
      const Threads threads(count);
      Problem problem{
          .sources = {{{Field(count - 1)}}}, .initial = rough_field(), .clock = {{Scheme::exact}}};
      for (const Index along : cells) {
        const auto axes = every_axis(along);
        problem.grid.axes.push_back(axes[generator() % axes.size()]);
      }
      CHECK(drops_only_rounding(problem, {{0, 0.03}, {0, 0.2}, {0, 3}}));
    }
  }
}

}  // namespace
}  // namespace modejump::test
