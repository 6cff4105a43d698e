// The [time] table: the clock, and the instants at which results are wanted.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "io/input/case/case.hpp"
#include "io/input/case/sections.hpp"
#include "io/input/limits.hpp"

namespace modejump::input {
namespace {

std::vector<Instant> sorted_and_distinct(std::vector<Instant> instants) {
  std::sort(instants.begin(), instants.end());
  instants.erase(std::unique(instants.begin(), instants.end()), instants.end());
  return instants;
}

/// The instant at the time that `entry` gives, which must lie on a level if there are levels.
Instant read_time(const Entry& entry, const Clock& clock) {
  const double time = entry.real();
  const double elapsed = time - clock.start;
  // The rounding of both times, and that of a dt which was written with 15 digits.
  const double slack =
      2 * std::numeric_limits<double>::epsilon() * (std::abs(time) + std::abs(clock.start)) +
      1e-14 * std::abs(elapsed);
  if (!std::isfinite(slack)) entry.fail("is too large; choose other units");
  if (elapsed < -slack) {
    entry.fail(fmt::format("lies before time.start = {}; give a later time", clock.start));
  }
  if (!clock.has_levels()) return {0, elapsed <= slack ? clock.start : time};

  const long double steps =
      std::max(0.0L, (static_cast<long double>(time) - clock.start) / clock.dt);
  if (std::round(steps) > limits::level) {
    entry.fail(
        fmt::format("is {:.3g} steps away, over the limit of 1e15; raise time.dt, or use "
                    "the \"exact\" scheme",
                    steps));
  }
  const Instant nearest = clock.at(std::llround(steps));
  if (std::abs(nearest.time - time) > slack) {
    const auto below = static_cast<Level>(steps);
    entry.fail(
        fmt::format("lies between level {} (t = {:.15g}) and level {} (t = {:.15g}); give "
                    "one of these times, or a time.dt that divides it",
                    below, clock.at(below).time, below + 1, clock.at(below + 1).time));
  }
  return nearest;
}

/// From the first level, or without levels from a thousandth of the run, in equal ratios.
std::vector<Instant> logarithmically_spaced(const Clock& clock, Instant last, Index count) {
  constexpr double range_without_levels = 1000;
  std::vector<Instant> instants{clock.first(), last};
  for (Index i = 0; i + 1 < count; ++i) {
    const long double fraction = static_cast<long double>(i) / (count - 1);
    if (clock.has_levels()) {
      instants.push_back(clock.at(std::llround(std::pow(last.level, fraction))));
    } else {
      const long double share = std::pow(range_without_levels, fraction - 1);
      instants.push_back({0, static_cast<double>(clock.start + (last.time - clock.start) * share)});
    }
  }
  return sorted_and_distinct(instants);
}

std::vector<Instant> read_range(const Entry& time, const Entry& end, const Clock& clock) {
  const Instant last = read_time(end, clock);
  if (last == clock.first()) {
    end.fail(fmt::format("must lie after time.start = {}; give a later time", clock.start));
  }
  const auto snapshots = time.find("snapshots");
  const Index count = snapshots ? snapshots->whole(1, limits::snapshots) : 10;
  const auto spacing = time.find("spacing");
  return spacing && spacing->choice({"linear", "log"}) == 1
             ? logarithmically_spaced(clock, last, count)
             : evenly_spaced(clock, last, count);
}

std::vector<Instant> read_list(const Entry& time, const Entry& list, const Clock& clock) {
  for (const char* key : {"snapshots", "spacing"}) {
    if (const auto stray = time.find(key)) {
      stray->fail(fmt::format("goes with time.end, but time.{} lists the snapshots; remove one",
                              list.value().name));
    }
  }
  const bool of_levels = list.value().name == "steps";
  if (of_levels && !clock.has_levels()) {
    list.fail(fmt::format("the \"{}\" scheme has no {}steps; give time.times or time.end instead",
                          scheme_name(clock.scheme),
                          clock.scheme == Scheme::exact ? "" : "numbered "));
  }
  std::vector<Instant> instants;
  for (const Entry& item : list.items(limits::snapshots)) {
    instants.push_back(of_levels ? clock.at(item.whole(0, limits::level)) : read_time(item, clock));
  }
  if (instants.empty()) list.fail("is empty; list at least one snapshot");
  return sorted_and_distinct(instants);
}

}  // namespace

Clock read_clock(const Entry& time) {
  time.allow({"scheme", "dt", "start", "steps", "times", "end", "snapshots", "spacing",
              "damped_steps", "epoch"});
  if (const auto epoch = time.find("epoch")) read_epoch(*epoch);
  Clock clock;
  if (const auto scheme = time.find("scheme")) {
    Words names;
    for (int i = 0; i <= static_cast<int>(Scheme::adaptive); ++i) {
      names.emplace_back(scheme_name(static_cast<Scheme>(i)));
    }
    clock.scheme = static_cast<Scheme>(scheme->choice(names));
  }
  if (clock.has_levels()) {
    clock.dt = time.require("dt", R"(1e-3, or set scheme = "exact" or "adaptive")").positive();
  } else if (const auto dt = time.find("dt")) {
    dt->fail(fmt::format("the \"{}\" scheme takes no dt; remove it, or choose another scheme",
                         scheme_name(clock.scheme)));
  }
  if (const auto start = time.find("start")) clock.start = start->real();
  if (const auto damped = time.find("damped_steps")) {
    clock.damped_steps = damped->whole(0, limits::level);
    if (clock.damped_steps > 0 && clock.scheme != Scheme::crank_nicolson) {
      damped->fail("only Crank-Nicolson is damped; remove it, or set scheme = \"crank-nicolson\"");
    }
  }
  return clock;
}

std::vector<Instant> read_snapshots(const Entry& time, const Clock& clock, bool needed) {
  const auto given = time.at_most_one_of({"steps", "times", "end"});
  if (!given && !needed) return {clock.first()};
  if (!given) time.fail("no snapshot is asked for; add steps = [1, 10], times = [0.5] or end = 1");
  auto instants = given->value().name == "end" ? read_range(time, *given, clock)
                                               : read_list(time, *given, clock);
  if (!std::isfinite(instants.back().time)) given->fail("the time overflows; lower time.dt");
  const auto same_time = [](Instant a, Instant b) { return a.time == b.time; };
  if (std::adjacent_find(instants.begin(), instants.end(), same_time) != instants.end()) {
    given->fail(
        "two snapshots have the same time in double precision; raise time.dt, or bring "
        "time.start nearer to 0");
  }
  warn_of_tables_outside(time.context(), clock.start, instants.back().time);
  return instants;
}

std::vector<Instant> evenly_spaced(const Clock& clock, Instant last, Index count,
                                   std::vector<Instant> others) {
  const auto given = sorted_and_distinct(others);
  // Without levels, a time that only rounding tells from a given one is that one.
  const double slack =
      4 * std::numeric_limits<double>::epsilon() * (std::abs(clock.start) + std::abs(last.time));
  others.insert(others.end(), {clock.first(), last});
  for (Index i = 1; i < count; ++i) {
    if (clock.has_levels()) {
      others.push_back(clock.at(std::llround(static_cast<long double>(last.level) * i / count)));
      continue;
    }
    const auto time = static_cast<double>(
        clock.start + (static_cast<long double>(last.time) - clock.start) * i / count);
    const auto next = std::lower_bound(given.begin(), given.end(), Instant{0, time - slack});
    if (next == given.end() || next->time > time + slack) others.push_back({0, time});
  }
  return sorted_and_distinct(others);
}

}  // namespace modejump::input

namespace modejump {

Instant read_instant(const std::optional<Clock>& clock, const std::string& key, double value) {
  input::Value arguments;
  input::Value& argument = arguments.children.emplace_back(input::number_value(value));
  argument.name = key;
  argument.line = input::Value::no_line;
  input::Context context{"case"};
  const input::Entry entry = *input::Entry(arguments, context).find(key);
  if (!clock) {
    if (value != 0) entry.fail("a steady case has no other instant than 0; add a [time] table");
    return {};
  }
  if (key == "time") return input::read_time(entry, *clock);
  if (!clock->has_levels()) entry.fail("this scheme has no steps; give a time instead");
  return clock->at(entry.whole(0, limits::level));
}

}  // namespace modejump
