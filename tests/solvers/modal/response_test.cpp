#include "solvers/time/response.hpp"

#include <doctest/doctest.h>

#include "tests/solvers/modal/fixtures.hpp"

namespace modejump::test {
namespace {

const TableSchedule duty{{0, 0.3, 1}, {2, -1, 0}, true, true};
const TableSchedule sawtooth{{-0.25, 0.05, 0.05, 0.487}, {0, 3, -1, 0.5}, false, true};

std::vector<Schedule> every_schedule() {
  return {ConstantSchedule{},
          SineSchedule{0.37, 0.4},
          SineSchedule{1e9, 0},
          SineSchedule{0.2, 1},  // two steps a period
          ExponentialSchedule{-1},
          ExponentialSchedule{0.5},
          ExponentialSchedule{std::log(1 / 1.1) / 0.1},  // backward Euler's own decay at rate 1
          TableSchedule{{0.75, 1, 2.43, 7}, {1, -2, 4, 0.5}},
          TableSchedule{{0.3, 0.9, 2.45}, {1, -2, 4}, true},
          TableSchedule{{1}, {3}},
          TableSchedule{{0, 0.01, 0.037}, {1, 2, 0}, false, true},  // shorter than a step
          duty,
          sawtooth};
}

TEST_CASE("forced responses equal the recurrence, step by step") {
  const std::vector rates{0.0, 1e-13, 1e-4, 1.0, -0.5, 10.0, 19.99, 20.0, 333.0, 1e9, -25.0};
  const std::vector<Clock> clocks{{Scheme::backward_euler, 0.1, 0},
                                  {Scheme::crank_nicolson, 0.1, -0.35},
                                  {Scheme::crank_nicolson, 0.1, 0, 3},
                                  {Scheme::forward_euler, 0.1, 0.2}};
  for (const Clock& clock : clocks) {
    for (const Schedule& schedule : every_schedule()) {
      CAPTURE(clock.theta(100));
      CAPTURE(schedule.index());
      for (const double rate : rates) {
        if (clock.scheme == Scheme::forward_euler && rate > 20) continue;
        CAPTURE(rate);
        ForcedResponse rising(clock, schedule, {rate});
        Real u = 0;
        Real envelope = 0;  // the same with every term's magnitude: the scale of rounding
        Real free = 1;
        double worst = 0;
        for (Level n = 0; n < 130; ++n) {
          const Real theta = clock.theta(n);
          const Real z = Real{rate} * clock.dt;
          const Real g = (1 - (1 - theta) * z) / (1 + theta * z);
          const Real weight = clock.dt / (1 + theta * z);
          const Real before = (1 - theta) * schedule_value(schedule, clock, clock.at(n));
          const Real after = theta * schedule_value(schedule, clock, clock.at(n + 1));
          u = g * u + weight * (before + after);
          envelope =
              std::max(envelope, std::abs(g) * envelope +
                                     std::abs(weight) * (std::abs(before) + std::abs(after)));
          free *= g;
          if (n > 4 && n % 31 != 0) continue;
          const Instant now = clock.at(n + 1);
          for (const double value :
               {rising.at(now)[0], ForcedResponse(clock, schedule, {rate}).at(now)[0]}) {
            const auto error = static_cast<double>(std::abs(value - u) / (envelope + 1e-300));
            worst = error <= worst ? worst : error;
            REQUIRE(std::isfinite(value));
          }
          CHECK(std::abs(free_response(clock, rate, now) - free) <= 1e-13 * std::abs(free) + 1e-16);
        }
        CHECK(worst < 1e-13);
      }
    }
  }
}

/// The integral of exp(-rate (t - s)) schedule(s), by two-point Gauss on panels that end at the
/// rows.
Real convolution(const Schedule& schedule, const Clock& clock, double rate, Index thousandths) {
  constexpr Index per_thousandth = 2;
  constexpr Real width = 1e-3L / per_thousandth;
  Real sum = 0;
  for (Index panel = 0; panel < thousandths * per_thousandth; ++panel) {
    for (const Real offset : {-1, 1}) {
      const Real s = width * (panel + 0.5L + offset / std::sqrt(12.0L));
      sum += std::exp(-rate * (thousandths * 1e-3L - s)) *
             schedule_value(schedule, clock, {0, static_cast<double>(clock.start + s)});
    }
  }
  return sum * width / 2;
}

TEST_CASE("exact responses equal the convolution integral") {
  const Clock clock{Scheme::exact, 0, 0.125};
  for (const Schedule& schedule : every_schedule()) {
    CAPTURE(schedule.index());
    const std::vector rates{0.0, 1e-9, 1.0, -0.5, 6.0};
    ForcedResponse response(clock, schedule, rates);
    for (const Index thousandths : {4321, 3, 875}) {
      const auto values = response.at({0, clock.start + thousandths * 1e-3});
      for (std::size_t i = 0; i < rates.size(); ++i) {
        const Real expected = convolution(schedule, clock, rates[i], thousandths);
        CHECK(std::abs(values[i] - expected) < 1e-11 * (1 + std::abs(expected)));
      }
    }
  }
}

TEST_CASE("a year of a one-second duty cycle is summed over its periods") {
  // Each second brings 2 * 0.3 - 0.7, and a fast mode ends each one where it ended the last.
  constexpr double year = 365.0 * 86400;
  const Schedule schedule = duty;
  Level rows_passed = 0;
  const Clock steps{Scheme::backward_euler, 0.01};
  ForcedResponse stepped(steps, schedule, {0}, [&](Level) { ++rows_passed; });
  CHECK(stepped.at(steps.at(100 * Level{365} * 86400))[0] ==
        doctest::Approx(-0.1 * year).epsilon(1e-13));
  CHECK(rows_passed < 10);

  ForcedResponse exact({Scheme::exact}, schedule, {0, 1});
  const auto values = exact.at({0, year});
  const double one_period = 2 * (std::exp(-0.7) - std::exp(-1)) - (1 - std::exp(-0.7));
  CHECK(values[0] == doctest::Approx(-0.1 * year).epsilon(1e-13));
  CHECK(values[1] == doctest::Approx(one_period / (1 - std::exp(-1))).epsilon(1e-14));
  CHECK_FALSE(walks_every_period(schedule, steps));
  CHECK(walks_every_period(sawtooth, steps));
}

TEST_CASE("a sine keeps its phase after 10^15 steps") {
  // The period is 48 steps exactly, and the start has long been forgotten.
  const Clock clock{Scheme::backward_euler, 0.125};
  const Schedule schedule = SineSchedule{6, 0.5};
  ForcedResponse response(clock, schedule, {2});
  const double early = response.at(clock.at(48 * 20 + 7))[0];
  CHECK(response.at(clock.at(48 * Level{20'000'000'000'000} + 7))[0] ==
        doctest::Approx(early).epsilon(1e-14));
}

}  // namespace
}  // namespace modejump::test
