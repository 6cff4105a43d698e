#include "solvers/modal/time/response.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/modal/time/decay.hpp"
#include "solvers/modal/time/table_walk.hpp"

namespace modejump {
namespace {

Level damped_steps_until(const Clock& clock, Level level) {
  return clock.scheme == Scheme::crank_nicolson ? std::min(level, clock.damped_steps) : 0;
}

/// log g = log(1 - (1 - theta) z) - log(1 + theta z) as a Taylor series, if a short one will do.
void expand_logarithm(Evolution& evolution, const Clock& clock, double largest_z) {
  const double theta = clock.theta(clock.damped_steps);
  auto damped = static_cast<double>(evolution.damped_steps);
  auto implicit = static_cast<double>(evolution.steps);
  double explicit_part = implicit;
  double left_out = 1;  // the next term over the first, at most
  for (int k = 1; k <= std::ssize(evolution.log_series); ++k) {
    damped = -damped;
    implicit *= -theta;
    explicit_part *= 1 - theta;
    evolution.log_series[k - 1] = (damped + (implicit - explicit_part)) / k;
    left_out *= largest_z;
    if (left_out <= 0x1p-56) {
      evolution.log_terms = k;
      return;
    }
  }
}

/// Takes `values` from one instant to another, between which theta does not change.
void advance_stretch(const Clock& clock, const Schedule& schedule, std::span<const double> rates,
                     Instant from, Instant to, std::span<double> values, const Progress& progress) {
  if (from == to) return;
  if (const auto* table = std::get_if<TableSchedule>(&schedule)) {
    return walk_table(clock, *table, rates, from, to, values, progress);
  }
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
#pragma omp parallel for if (count >= 256)
  for (Index i = 0; i < count; ++i) {
    const Decay decay(clock, from.level, rates[i]);
    const double gained =
        is_constant(schedule)
            ? decay.constant(length)
            : decay.exponential(length, exponent, total_turns, first, last).real();
    values[i] = values[i] == 0 ? gained : values[i] * decay.power(length) + gained;
  }
}

}  // namespace

double free_response(const Clock& clock, double rate, Instant instant) {
  if (!clock.has_levels()) return Decay(clock, 0, rate).power(instant.time - clock.start);
  const Level damped = damped_steps_until(clock, instant.level);
  const double power = Decay(clock, damped, rate).power(instant.level - damped);
  return damped == 0 ? power : power * Decay(clock, 0, rate).power(damped);
}

Evolution evolution_to(const Problem& problem, Instant instant) {
  Evolution evolution{problem.polynomial.coefficients().data(), problem.polynomial.degree(),
                      !problem.clock};
  if (!problem.clock) return evolution;
  const Clock& clock = *problem.clock;
  evolution.scheme = clock.scheme;
  evolution.step = clock.dt / problem.capacity;
  evolution.elapsed = clock.has_levels() ? instant.level * evolution.step
                                         : (instant.time - clock.start) / problem.capacity;
  evolution.damped_steps = damped_steps_until(clock, instant.level);
  evolution.steps = instant.level - evolution.damped_steps;
  double top = 0;  // no row of A sums to more
  for (const Axis& axis : problem.grid.axes) {
    top += (4 / axis.spacing() + 2 * (axis.beta[0] + axis.beta[1])) / axis.spacing();
  }
  if (clock.has_levels()) {
    expand_logarithm(evolution, clock, evolution.step * problem.polynomial.magnitude(top));
  }
  return evolution;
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
  // A search between two samples steps back, so the states before the latest are worth keeping.
  const bool table = std::holds_alternative<TableSchedule>(*schedule_);
  const std::size_t remembered = table && rates_.size() <= (1 << 16) ? 40 : 1;
  while (states_.size() > 1 && (!table || instant < states_.back().instant)) states_.pop_back();
  if (states_.back().instant == instant) return states_.back().values;
  State state = states_.back();
  advance(state, instant);
  if (states_.size() > remembered) states_.erase(states_.begin() + 1);
  return states_.emplace_back(std::move(state)).values;
}

void ForcedResponse::advance(State& state, Instant to) const {
  const Level damped = damped_steps_until(clock_, to.level);
  const Instant turn = state.instant.level < damped ? clock_.at(damped) : state.instant;
  advance_stretch(clock_, *schedule_, rates_, state.instant, turn, state.values, progress_);
  advance_stretch(clock_, *schedule_, rates_, turn, to, state.values, progress_);
  state.instant = to;
}

bool walks_every_period(const Schedule& schedule, const Clock& clock) {
  const auto* table = std::get_if<TableSchedule>(&schedule);
  return table != nullptr && table->repeat && clock.has_levels() && !table->period_in_steps(clock);
}

}  // namespace modejump
