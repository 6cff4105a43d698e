#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "solvers/modal/basis/inverse_iteration.hpp"
#include "solvers/modal/basis/ladder_modes.hpp"
#include "tests/support/dice.hpp"

namespace modejump::testing {
namespace {

/// Equal layers make eigenvalues that agree to the last digit.
Ladder random_ladder(Dice& dice, bool ring) {
  const int period = 1 + dice.below(40);
  Ladder layer;
  for (int i = 0; i < period; ++i) {
    layer.mass.push_back(dice.decades(-4, 4));
    layer.link.push_back(dice.decades(-6, 6));
  }
  Ladder ladder;
  for (int i = 0, size = 2 + dice.below(60); i < size; ++i) {
    ladder.mass.push_back(layer.mass[i % period]);
    ladder.link.push_back(ring || i + 1 < size ? layer.link[i % period] : 0);
    ladder.leak.push_back(0);
  }
  ladder.leak.front() = dice.decades(-8, 12);
  return ladder;
}

TEST_CASE("a ladder's modes add up to its inverse, entry by entry, at any contrast") {
  for (int seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const Ladder ladder = random_ladder(dice, seed % 3 == 0);
    const Index n = ladder.size();
    const LadderModes modes = modes_of(ladder);
    // The resistance from each unknown to the one leak, both ways round.
    long double around = 0;
    for (const double link : ladder.link) around += link == 0 ? 0 : 1.0L / link;
    long double along = 0;
    for (Index i = 0; i < n; along += i + 1 < n ? 1.0L / ladder.link[i] : 0, ++i) {
      long double back = 0;
      for (Index j = i; j < n && ladder.is_ring(); ++j) back += 1.0L / ladder.link[j];
      const long double expected =
          1.0L / ladder.leak[0] + along * (ladder.is_ring() ? back / around : 1);
      long double resistance = 0;
      long double unit = 0;
      for (Index k = 0; k < n; ++k) {
        const double value = modes.vectors[k * n + i];
        resistance += value * value / modes.eigenvalues[k];
        unit += value * value * ladder.mass[i];
      }
      CHECK(std::abs(unit - 1) < 3e-14);
      CHECK(std::abs(resistance / expected - 1) < (ladder.is_ring() ? 3e-13 : 3e-14));
    }
    CHECK(std::abs(ladder.eigenvalue(0) / modes.eigenvalues[0] - 1) < 1e-14);
    CHECK(std::abs(ladder.eigenvalue(n - 1) / modes.eigenvalues[n - 1] - 1) < 1e-14);
    if (!ladder.is_ring()) CHECK(eigenvectors_of(ladder, modes.eigenvalues) == modes.vectors);
  }
}

TEST_CASE("a long ladder of equal cells has cosines for its modes") {
  constexpr Index n = 1000;
  Ladder ladder{std::vector<double>(n, 1), std::vector<double>(n), std::vector<double>(n, 1)};
  ladder.link.back() = 0;
  const LadderModes modes = modes_of(ladder);
  CHECK(modes.eigenvalues[0] == 0);
  for (const Index k : {1, 2, 333, 500, 998, 999}) {
    const long double angle = std::numbers::pi_v<long double> * k / n;
    CHECK(std::abs(modes.eigenvalues[k] / std::pow(2 * std::sin(angle / 2), 2) - 1) < 2e-14);
    const double scale = std::copysign(std::sqrt(n / 2.0), modes.vectors[k * n]);
    long double error = 0;
    for (Index i = 0; i < n; ++i) {
      error = std::max(error,
                       std::abs(scale * modes.vectors[k * n + i] - std::cos(angle * (i + 0.5L))));
    }
    CHECK(error < 1e-13);
  }
}

}  // namespace
}  // namespace modejump::testing
