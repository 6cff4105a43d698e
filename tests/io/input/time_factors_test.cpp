// Expressions in t become schedules where they can, and keep their values.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "tests/io/input/scratch.hpp"

namespace modejump::testing {
namespace {

std::string as_source(const std::string& expression, const std::string& more = "") {
  return "source={value='" + expression + "'" + more + "}";
}

TEST_CASE_FIXTURE(Scratch, "a sum of fields times factors in t keeps its value at all times") {
  for (const char* text :
       {"12 + 10*sin(2*pi*t/365)", "x*t", "(1 + x)*(3 - 2*t)/7 - y", "cos(1 - t/3)*y",
        "-sin(-2*(t - 5))", "x*(1 - exp(-t/40)) + exp(-(t - 3)/40)", "e^(-t/50)*2^(t/90)",
        "y/exp(t/70)^2", "x < 0.4 ? sin(t) : t - y", "sin(t) + x*sin(t) - cos(t)", "t - t + 0*t",
        "sin(0*t + 1)"}) {
    for (const double start : {0.0, -20.0, 30.5}) {
      INFO(std::string(text), " from ", start);
      const Case given =
          read({as_source(text), fmt::format("initial.value='{}'", text), "time.scheme=exact",
                "time.times=100", fmt::format("time.start={}", start)});
      const Problem& problem = given.problem;
      const Patch patch{&problem.grid, problem.grid.points()};
      CHECK_FALSE(problem.must_march());
      for (const double time : {start, 41.25, 1000.0}) {
        Numbers rest = sample(problem.initial, patch, time);
        for (const Load& load : problem.sources) {
          const Numbers field = sample(load.field, patch);
          const double factor = schedule_value(load.schedule, *problem.clock, {0, time});
          for (std::size_t i = 0; i < rest.size(); ++i) rest[i] -= field[i] * factor;
        }
        CHECK(std::all_of(rest.begin(), rest.end(),
                          [](double left) { return std::abs(left) < 1e-12; }));
      }
    }
  }
}

TEST_CASE_FIXTURE(Scratch, "the schedules are those that a user would write") {
  const auto schedule_of = [&](const std::string& text, const std::string& more = "") {
    return read({as_source(text, more)}).problem.sources.at(0).schedule;
  };
  for (const double period : {365.0, 86400.0, 0.1, 365.25, 7.0}) {
    CHECK(schedule_of(fmt::format("sin(2*pi*t/{})", period)) == Schedule(SineSchedule{period}));
  }
  CHECK(schedule_of("cos(pi*t)") == Schedule(SineSchedule{2, std::numbers::pi / 2}));
  CHECK(schedule_of("exp(-t)", ", schedule={kind='exponential', rate=3}") ==
        Schedule(ExponentialSchedule{2}));
  CHECK(schedule_value(schedule_of("t"), {Scheme::exact}, {0, 1e200}) == 1e200);
}

TEST_CASE_FIXTURE(Scratch, "the term that forces marching is named") {
  struct Marched {
    std::string text;
    std::string more;
    std::string term;
    std::string reason;
  };
  for (const Marched& expected : std::vector<Marched>{
           {"1 + sin(t) - 2*sin(x*t) + t", "", "2*sin(x*t)", "is no field times"},
           {"x + t^2", "", "t^2", "is no field times"},
           {"t*exp(-t)", "", "t*exp(-t)", "is no field times"},
           {"1 + t < 3 ? 1 : 0", "", "1 + t < 3 ? 1 : 0", "is no field times"},
           {"not t", "", "not t", "is no field times"},
           {"exp(1000 - t)", "", "exp(1000 - t)", "is no field times"},
           {"1 + x*t", ", schedule={kind='sine', period=2}", "x*t", "a schedule too"},
           {"1 + x*t", ", power=5", "1 + x*t", "power scales"}}) {
    INFO(expected.text);
    const Case given = read({as_source(expected.text, expected.more)});
    CHECK(given.problem.sources.size() == 1);
    CHECK(given.problem.must_march());
    CHECK(given.readings.marched_terms.at(0).term == expected.term);
    CHECK(given.readings.marched_terms.at(0).reason.find(expected.reason) != std::string::npos);
    refuses({as_source(expected.text, expected.more), "time.scheme=exact", "time.times=1"},
            "since " + expected.term);
  }
  CHECK(read({as_source("2 + sin(t)", ", power=5")}).warnings.at(0).find("only gives the shape") !=
        std::string::npos);
}

}  // namespace
}  // namespace modejump::testing
