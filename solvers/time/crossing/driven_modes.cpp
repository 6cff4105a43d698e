#include "solvers/time/crossing/driven_modes.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace modejump {
namespace {

/// The most that a sine of amplitude 1 departs from its chord over a time.
double sine_deviation(const SineSchedule& sine, double time) {
  return std::min(2.0, std::pow(2 * std::numbers::pi * time / sine.period, 2) / 8);
}

}  // namespace

DrivenModes::DrivenModes(const Stretch& stretch, SeriesTerm term)
    : stretch_(stretch),
      term_(std::move(term)),
      response_(stretch.clock, *term_.schedule, term_.rates) {
  tabulate_variation();
  const auto* table = std::get_if<TableSchedule>(term_.schedule);
  if (table == nullptr) return;
  const auto [low, high] = std::minmax_element(table->values.begin(), table->values.end());
  range_ = {*low, *high};
  for (Index row = 0; row < std::ssize(table->times); ++row) {
    steepest_ = std::max(steepest_, std::abs(table->slope(row)));
  }
  if (stretch.clock.has_levels()) steepest_ = (*high - *low) / stretch.clock.dt;
}

void DrivenModes::tabulate_variation() {
  const bool discrete = stretch_.clock.has_levels();
  const double theta = stretch_.theta();
  std::vector<Decay> decays;
  double fastest = 0;
  for (const double rate : term_.rates) {
    decays.push_back(stretch_.decay(rate));
    fastest = std::max(fastest, std::abs(rate));
  }
  const double whole = stretch_.length(stretch_.origin, stretch_.end);
  Variation sum{0, std::max(term_.direct, 0.0), std::max(-term_.direct, 0.0)};
  double before = 0;
  for (double length = discrete ? 1 : std::min(whole, 1e-3 / fastest); sum.length < whole;) {
    double response = 0;
    double alternating = 0;  // such modes are summed by their magnitudes
    for (std::size_t j = 0; j < decays.size(); ++j) {
      const double g = discrete ? decays[j].power(1) : 0;
      if (g >= 0) {
        response += term_.weights[j] * decays[j].constant(length);
        continue;
      }
      const double steps = g > -1 ? std::min(length, 1 / (1 + g)) : length * std::pow(-g, length);
      alternating += std::abs(term_.weights[j] * decays[j].constant(1)) *
                     (theta + std::abs(theta * g + 1 - theta) * steps);
    }
    sum = {length, sum.up + std::max(response - before, 0.0),
           sum.down + std::max(before - response, 0.0)};
    before = response;
    // Lengths this close miss under 1% of an extremum between them.
    const double margin = 0.01 * (sum.up + sum.down - std::abs(term_.direct)) + alternating;
    variations_.push_back({length, sum.up + margin, sum.down + margin});
    length = discrete ? std::ceil(1.2 * length) : 1.2 * length;
  }
}

double DrivenModes::schedule_at(Instant instant) const {
  return schedule_value(*term_.schedule, stretch_.clock, instant);
}

double DrivenModes::direct_at(Instant instant) const {
  const double rate =
      term_.direct_rate == 0 ? 0 : schedule_rate(*term_.schedule, stretch_.clock, instant);
  return term_.direct * schedule_at(instant) + term_.direct_rate * rate;
}

Interval DrivenModes::table_deviation(const TableSchedule& table, Instant from, Instant to) const {
  const double time = stretch_.length(from, to) * stretch_.unit();
  const double first = schedule_at(from);
  const double last = schedule_at(to);
  if (table.repeat && time > table.period()) {
    return {range_.low - std::max(first, last), range_.high - std::min(first, last)};
  }
  Interval found{0, 0};
  TableSchedule::Position at = table.locate(stretch_.clock, from);
  const TableSchedule::Position end = table.locate(stretch_.clock, to);
  auto passed = static_cast<double>(-at.since);
  while (std::pair(at.cycle, at.row) < std::pair(end.cycle, end.row)) {
    const Index row = std::max<Index>(at.row, 0);
    const double width = table.times[at.row + 1] - table.times[row];
    const double before = table.values[row] + table.slope(at.row) * width;
    const bool wraps = table.repeat && at.row + 2 == std::ssize(table.times);
    at = {at.cycle + (wraps ? 1 : 0), wraps ? 0 : at.row + 1};
    passed += width;
    const double chord = first + (last - first) * std::clamp(passed / time, 0.0, 1.0);
    for (const double value : {before, table.values[at.row]}) {
      found = {std::min(found.low, value - chord), std::max(found.high, value - chord)};
    }
  }
  return found;
}

/// Of the schedule from its chord.
Interval DrivenModes::deviation(Instant from, Instant to) const {
  const double length = stretch_.length(from, to);
  if (const auto* table = std::get_if<TableSchedule>(term_.schedule))
    return table_deviation(*table, from, to);
  if (const auto* sine = std::get_if<SineSchedule>(term_.schedule)) {
    const double most = sine_deviation(*sine, length * stretch_.unit());
    return {-most, most};
  }
  return {2 * schedule_at(stretch_.after(from, length / 2)) - schedule_at(from) - schedule_at(to),
          0};
}

/// Of the magnitude of its derivative from that one's chord.
double DrivenModes::rate_deviation(Instant from, Instant to) const {
  const Clock& clock = stretch_.clock;
  // At the origin it is still that of another kind of step.
  if (clock.has_levels() && from == stretch_.origin) return HUGE_VAL;
  const auto rate = [&](Instant instant) { return schedule_rate(*term_.schedule, clock, instant); };
  const double length = stretch_.length(from, to);
  if (const auto* table = std::get_if<TableSchedule>(term_.schedule)) {
    // A difference quotient reaches one level further.
    const double reach = clock.has_levels() ? 1 : 0;
    const auto first = table->locate(clock, stretch_.after(from, -reach));
    const auto last = table->locate(clock, stretch_.after(to, reach));
    return first.cycle == last.cycle && first.row == last.row ? 0 : 2 * steepest_;
  }
  if (const auto* sine = std::get_if<SineSchedule>(term_.schedule)) {
    const double frequency = 2 * std::numbers::pi / sine->period;
    const double warped =
        stretch_.theta() == 0.5 ? 2 * std::tan(frequency * clock.dt / 2) / clock.dt : 0;
    return std::max(frequency, std::abs(warped)) * sine_deviation(*sine, length * stretch_.unit());
  }
  return std::abs(2 * rate(stretch_.after(from, length / 2)) - rate(from) - rate(to));
}

double DrivenModes::excess(Instant from, Instant to) const {
  const double length = stretch_.length(from, to);
  const auto is_shorter = [&](const Variation& variation) { return variation.length < length; };
  const auto found = std::partition_point(variations_.begin(), variations_.end() - 1, is_shorter);
  const auto [low, high] = deviation(from, to);
  double sum = (high > 0 ? high * found->up : 0) - (low < 0 ? low * found->down : 0);
  if (term_.direct_rate != 0) sum += std::abs(term_.direct_rate) * rate_deviation(from, to);
  return sum;
}

}  // namespace modejump
