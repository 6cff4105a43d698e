// The first crossing by bounds, against looking at every level.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "tests/support/problems.hpp"

namespace modejump::testing {
namespace {

/// The records that the probe sets, level by level, are the hardest values to find.
void check_against_every_level(const Problem& problem, Level last, Dice& dice) {
  const Clock& clock = *problem.clock;
  const auto stepping = make_stepping(problem, LinearSolverKind::cholesky);
  std::vector<std::vector<double>> histories(problem.probes.size());
  for (Level level = 0; level <= last; ++level) {
    const auto values = probes_at(*stepping, problem, clock.at(level));
    for (std::size_t p = 0; p < values.size(); ++p) histories[p].push_back(values[p]);
  }
  const auto jump = make_jump(problem);
  for (int p = 0; p < std::ssize(histories); ++p) {
    const std::vector<double>& history = histories[p];
    const double margin = 1e-7 * std::max(largest_value(history), 1.0);
    for (const double sign : {1.0, -1.0}) {
      const auto is_less = [&](double a, double b) { return sign * a < sign * b; };
      const Level early = 1 + dice.below(static_cast<int>(last));
      for (const Level until : {early, last}) {
        const double record =
            *std::max_element(history.begin() + 1, history.begin() + until + 1, is_less);
        for (const double target : {record - sign * margin, record + sign * margin}) {
          const auto is_close = [&](double value) {
            return std::abs(value - target) <= margin / 100;
          };
          if (std::any_of(history.begin(), history.end(), is_close)) continue;
          const Threshold threshold{target, sign > 0};
          const auto expected = std::find_if(history.begin() + 1, history.end(), [&](double value) {
            return threshold.is_reached(value);
          });
          const Crossing found = jump->first_crossing(p, threshold, clock.at(last));
          CAPTURE(p);
          CHECK(!found.abandoned);
          CHECK((found.first ? found.first->level : last + 1) == expected - history.begin());
        }
      }
    }
  }
}

TEST_CASE("the first crossing is the level that stepping finds, on random problems") {
  for (int seed = 0; seed < 150; ++seed) {
    CAPTURE(seed);
    RandomCase drawn = random_case(seed, seed % 3 == 0 ? Shape::masked : Shape::separable, 30);
    Problem& problem = drawn.problem;
    if (!problem.clock || !problem.clock->has_levels() || problem.must_march() || !drawn.definite)
      continue;
    if (problem.polynomial.degree() == 1) {
      problem.probes.push_back({.name = "flow", .kind = Probe::Kind::flow, .of = "x_max"});
    }
    Dice dice(seed);
    check_against_every_level(problem, 300, dice);
  }
}

/// An insulated slab whose face gets 1 ms of heat in every 100.
Problem pulsed_slab(Clock clock) {
  Problem problem = box_problem({20}, WallKind::neumann);
  set_wall(problem, {0, 0}, {1, TableSchedule{{0, 0.001, 0.1}, {1, 0, 0}, true, true}});
  problem.clock = clock;
  problem.probes = {{"face", {0}}};
  return problem;
}

TEST_CASE("a crossing is found in the right one of a billion pulses") {
  for (const bool projected : {false, true}) {
    for (const Clock clock :
         {Clock{Scheme::exact}, Clock{.dt = 1e-4}, Clock{Scheme::crank_nicolson, 1e-4}}) {
      Problem problem = pulsed_slab(clock);
      if (projected) problem.mask = 1;
      const auto jump = make_jump(problem);
      const auto at = [&](Level tenths) {
        return clock.has_levels() ? clock.at(tenths) : Instant{0, 1e-4 * tenths};
      };
      // Once the slab has settled, each period is the one before plus the heat of a pulse, 0.001.
      double peak = 0;
      for (Level tenth = 0; tenth <= 11; ++tenth) {
        peak = std::max(peak, probes_at(*jump, problem, at(100'000 + tenth))[0]);
      }
      constexpr Level later = 765'432'100;
      const Threshold threshold{peak + 0.001 * (later - 0.5)};
      const Crossing found = jump->first_crossing(0, threshold, at(1'000'000'000'000));
      REQUIRE(found.first);
      CHECK(std::abs(found.first->time - 0.1 * (100 + later) - 0.0006) < 0.0005);
      CHECK(probes_at(*jump, problem, *found.first)[0] > threshold.value - 1e-5);
    }
  }
}

TEST_CASE("the peak of a settled wave is told to nine digits, after any number of periods") {
  // One cell: du/dt + u = sin(2 pi t / period), which starts on its periodic response.
  for (const Clock clock : {Clock{Scheme::exact}, Clock{Scheme::crank_nicolson, 1e-3}}) {
    const double frequency = 3;
    const double seen = clock.has_levels() ? 2e3 * std::tan(frequency / 2e3) : frequency;
    const double amplitude = 1 / std::hypot(1, seen);
    Problem problem = box_problem({1}, WallKind::periodic);
    problem.polynomial = {1};
    problem.sources = {{{1, SineSchedule{2 * std::numbers::pi / frequency}}}};
    problem.initial = -seen * amplitude * amplitude;
    problem.clock = clock;
    problem.probes = {{"cell", {0}}};
    const auto jump = make_jump(problem);
    const Instant last = clock.has_levels() ? clock.at(1'000'000'000'000) : Instant{0, 1e9};
    const Crossing above = jump->first_crossing(0, {amplitude * (1 + 1e-9)}, last);
    CHECK((!above.first && !above.abandoned));
    CHECK(jump->first_crossing(0, {amplitude * (1 - 1e-9)}, last).first);
    const Crossing half = jump->first_crossing(0, {amplitude / 2}, last);
    REQUIRE(half.first);
    const double expected = (std::numbers::pi / 6 + std::atan(seen)) / frequency;
    CHECK(std::abs(half.first->time - clock.dt / 2 - expected) <= clock.dt / 2 + 1e-14);
  }
}

}  // namespace
}  // namespace modejump::testing
