#include "solvers/time/response.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/problem/threads.hpp"
#include "solvers/time/decay.hpp"

namespace modejump {
namespace {

constexpr std::size_t most_remembered_rates = 1 << 16;

/// Takes `values` from one instant to another, between which theta does not change. The schedule is
/// no table.
void advance_smoothly(const Clock& clock, const Schedule& schedule, std::span<const double> rates,
                      Instant from, Instant to, std::span<double> values) {
  const double length = clock.has_levels() ? to.level - from.level : to.time - from.time;
  const double unit = clock.has_levels() ? clock.dt : 1;
  Exponent exponent;
  long double total_turns = 0;
  std::complex<double> first = schedule_value(schedule, clock, from);
  std::complex<double> last = schedule_value(schedule, clock, to);
  const auto* sine = std::get_if<SineSchedule>(&schedule);
  if (sine != nullptr) {
    const Clock from_zero{clock.scheme, clock.dt};
    exponent.turns =
        clock.has_levels() ? sine->turns(from_zero, from_zero.at(1)) : 1.0L / sine->period;
    total_turns = sine->turns(clock, to) - sine->turns(clock, from);
    // The sine is the real part of this.
    first = {first.real(), -std::cos(sine->angle(clock, from))};
    last = {last.real(), -std::cos(sine->angle(clock, to))};
  } else if (const auto* exponential = std::get_if<ExponentialSchedule>(&schedule)) {
    exponent.growth = exponential->rate * unit;
  }

  const Index count = std::ssize(rates);
  for_each_index(count, count >= 256, [&](Index i) {
    const Decay decay(clock, from.level, rates[i]);
    const double gained =
        is_constant(schedule)
            ? decay.constant(length)
            : decay.exponential(length, exponent, total_turns, first, last).real();
    values[i] = values[i] == 0 ? gained : values[i] * decay.power(length) + gained;
  });
}

}  // namespace

double free_response(const Clock& clock, double rate, Instant instant) {
  if (!clock.has_levels()) return Decay(clock, 0, rate).power(instant.time - clock.start);
  const Level damped = clock.damped_until(instant.level);
  const double power = Decay(clock, damped, rate).power(instant.level - damped);
  return damped == 0 ? power : power * Decay(clock, 0, rate).power(damped);
}

ForcedResponse::ForcedResponse(const Clock& clock, const Schedule& schedule,
                               std::vector<double> rates, Progress progress)
    : clock_(clock),
      schedule_(&schedule),
      rates_(std::move(rates)),
      progress_(std::move(progress)) {
  states_.push_back({clock.first(), std::vector<double>(rates_.size())});
}

std::span<const double> ForcedResponse::at(Instant instant) {
  // Snapshots and searches step back behind the latest sample, so some earlier states are kept.
  const bool table = std::holds_alternative<TableSchedule>(*schedule_);
  const std::size_t remembered = table && rates_.size() <= most_remembered_rates ? 40 : 1;
  while (states_.size() > 1 && (!table || instant < states_.back().instant)) states_.pop_back();
  if (states_.back().instant == instant) return states_.back().values;
  // One in 16 evenly spaced ones will do: a copy costs as much as a row.
  if (states_.size() > 1 && instant.time - states_[states_.size() - 2].instant.time <
                                16 * (instant.time - states_.back().instant.time)) {
    advance(states_.back(), instant);
    return states_.back().values;
  }
  State state = states_.back();
  advance(state, instant);
  if (states_.size() > remembered) states_.erase(states_.begin() + 1);
  return states_.emplace_back(std::move(state)).values;
}

void ForcedResponse::advance(State& state, Instant to) {
  const auto* table = std::get_if<TableSchedule>(schedule_);
  const Level damped = clock_.damped_until(to.level);
  const Instant turn = state.instant.level < damped ? clock_.at(damped) : state.instant;
  for (const Instant end : {turn, to}) {
    const Instant from = std::exchange(state.instant, end);
    if (from == end) continue;
    if (table == nullptr) {
      advance_smoothly(clock_, *schedule_, rates_, from, end, state.values);
      continue;
    }
    if (!walk_ || !walk_->serves(from.level))
      walk_.emplace(clock_, *table, rates_, from.level, progress_);
    walk_->advance(from, end, state.values);
  }
  if (rates_.size() > most_remembered_rates) walk_.reset();
}

bool walks_every_period(const Schedule& schedule, const Clock& clock) {
  const auto* table = std::get_if<TableSchedule>(&schedule);
  return table != nullptr && table->repeat && clock.has_levels() && !table->period_in_steps(clock);
}

}  // namespace modejump
