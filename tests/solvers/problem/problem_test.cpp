#include <doctest/doctest.h>

#include "solvers/discrete/probe_stencil.hpp"
#include "solvers/problem/ranks.hpp"
#include "tests/support/walls.hpp"

namespace modejump {
namespace {

TEST_CASE("slabs come in blocks, and the last ranks may be empty") {
  const Box box{2, {}, {5, 9}};
  for (const int owner : {0, 1, 2}) {
    CHECK(ranks::share(box, 1, owner, 4).first[1] == 3 * owner);
    CHECK(ranks::share(box, 1, owner, 4).size() == 15);
  }
  CHECK(ranks::share(box, 1, 3, 4).size() == 0);
  CHECK(ranks::largest_share(box, 4) == 2 * 9);
}

TEST_CASE("a level within rounding of a table's row is on that row") {
  const Schedule table = TableSchedule{{0, 0.9, 2.1}, {1, 2, 3}, true, true};
  const Clock clock{Scheme::backward_euler, 0.3};
  REQUIRE(clock.at(3).time < 0.9);
  for (const Level periods : {Level{0}, Level{1}, Level{100'000'000'000'000}}) {
    for (Level level = 0; level < 7; ++level) {
      CHECK(schedule_value(table, clock, clock.at(7 * periods + level)) == (level < 3 ? 1 : 2));
    }
  }
}

TEST_CASE("a probe reproduces a linear field up to every kind of wall") {
  // u = 2 + 3 x on [0, 1]; with beta = 4 the ambient is u + (du/dn) / 4.
  struct Data {
    WallKind kind;
    double low;
    double high;
  };
  for (const Centering centering : {Centering::node, Centering::cell}) {
    for (const auto [kind, low, high] : {Data{WallKind::dirichlet, 2, 5},
                                         {WallKind::neumann, -3, 3},
                                         {WallKind::robin, 1.25, 5.75}}) {
      const double beta = kind == WallKind::robin ? 4 : 0;
      const Axis axis{5, 1, 0, centering, {kind, kind}, {beta, beta}};
      Problem problem{.grid = {{axis}}};
      testing::set_wall(problem, {0, 0}, {low});
      testing::set_wall(problem, {0, 1}, {high});
      testing::match_transfers(problem);
      for (const double x : {0.0, 0.03, 0.1, 0.47, 0.96, 1.0}) {
        problem.probes = {{"p", {x}}};
        const ProbeStencil stencil(problem, 0);
        double value = stencil.known_part({});
        for (const Tap& tap : stencil.taps())
          value += tap.weight * (2 + 3 * axis.coordinate(tap.index));
        CHECK(value == doctest::Approx(2 + 3 * x).epsilon(1e-15));
      }
    }
  }
}

TEST_CASE("a probe between the last point of a ring and its first uses both") {
  const Problem problem{.grid = {{{.cells = 4, .walls = {WallKind::periodic, WallKind::periodic}}}},
                        .probes = {{"p", {0.9375}}}};
  const auto taps = ProbeStencil(problem, 0).taps();
  REQUIRE(taps.size() == 2);
  CHECK((taps[1].index == 3 && taps[1].weight == 0.25));
  CHECK((taps[0].index == 0 && taps[0].weight == 0.75));
}

}  // namespace
}  // namespace modejump
