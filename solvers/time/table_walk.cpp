#include "solvers/time/table_walk.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "solvers/problem/wide_vectors.hpp"

namespace modejump {

TableWalk::TableWalk(const Clock& clock, const TableSchedule& table, std::span<const double> rates,
                     Level level, Progress progress)
    : clock_(clock), table_(&table), theta_(clock.theta(level)), progress_(std::move(progress)) {
  decays_.reserve(rates.size());
  for (const double rate : rates) decays_.emplace_back(clock, level, rate);
}

void TableWalk::advance(Instant from, Instant to, std::span<double> values) {
  if (clock_.has_levels()) {
    by_levels(from.level, to.level, values);
  } else {
    by_time(from, to, values);
  }
}

void TableWalk::by_levels(Level from, Level to, std::span<double> values) {
  const Level period = table_->period_in_steps(clock_).value_or(0);
  if (period > 0 && to - from >= 2 * period) {
    std::vector<double> one(values.size());
    walk_levels(from, from + period, one);
    const Level periods = (to - from) / period;
    repeat(period, periods, one, values);
    from += periods * period;
  }
  walk_levels(from, to, values);
}

void TableWalk::by_time(Instant first, Instant last, std::span<double> values) {
  Position from = table_->locate(clock_, first);
  const Position to = table_->locate(clock_, last);
  if (const Index periods = to.cycle - from.cycle - 1; periods > 1) {
    std::vector<double> one(values.size());
    walk_time(from, {from.cycle + 1, from.row, from.since}, one);
    repeat(table_->period(), periods, one, values);
    from.cycle += periods;
  }
  walk_time(from, to, values);
}

const TableWalk::StretchWeights& TableWalk::weights(double length) {
  if (const auto known = weights_.find(length); known != weights_.end()) return known->second;
  if (weights_.size() > 3 && weights_.size() * decays_.size() > (1 << 16)) weights_.clear();
  StretchWeights& made = weights_[length];
  for (auto* list : {&made.power, &made.constant, &made.ramp}) list->resize(decays_.size());
  for (std::size_t i = 0; i < decays_.size(); ++i) {
    made.power[i] = decays_[i].power(length);
    made.constant[i] = decays_[i].constant(length);
    if (!table_->hold) made.ramp[i] = decays_[i].ramp(length);
  }
  return made;
}

WIDE_VECTORS void TableWalk::pass(double length, double first, double slope,
                                  std::span<double> values) {
  if (length <= 0) return;
  const StretchWeights& w = weights(length);
  const std::size_t count = values.size();
  if (first == 0 && slope == 0) {
    // A mode at rest stays there, even if its growth would overflow; and subnormals are slow.
    constexpr double least = std::numeric_limits<double>::min();
    for (std::size_t i = 0; i < count; ++i)
      values[i] = std::abs(values[i]) < least ? 0 : w.power[i] * values[i];
  } else if (slope == 0) {
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i)
      values[i] = w.power[i] * values[i] + w.constant[i] * first;
  } else {
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i)
      values[i] = w.power[i] * values[i] + w.constant[i] * first + w.ramp[i] * slope;
  }
}

void TableWalk::repeat(double period, Index periods, const std::vector<double>& one,
                       std::span<double> values) const {
  const double length = period * periods;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double single = decays_[i].constant(period);
    const double series = single == 0 ? periods : decays_[i].constant(length) / single;
    values[i] = decays_[i].power(length) * values[i] + series * one[i];
  }
}

long double TableWalk::time_left(const Position& position) const {
  const std::vector<double>& times = table_->times;
  if (position.row < 0) return -position.since;
  if (position.row + 1 == std::ssize(times)) return INFINITY;
  return (static_cast<long double>(times[position.row + 1]) - times[position.row]) - position.since;
}

Level TableWalk::end_of_row(Level level, const Position& position, Level limit) const {
  const auto in_row = [&](Level other) {
    const Position there = locate(other);
    return there.cycle == position.cycle && there.row == position.row;
  };
  Level end = level + static_cast<Level>(std::clamp<long double>(time_left(position) / clock_.dt, 0,
                                                                 limit - level));
  while (end > level && !in_row(end)) --end;
  while (end < limit && in_row(end + 1)) ++end;
  return end;
}

void TableWalk::walk_levels(Level level, Level to, std::span<double> values) {
  for (Position position = locate(level); level < to;) {
    const Level end = level + 1 == to ? level : end_of_row(level, position, to);
    const double rise = table_->slope(position.row) * clock_.dt;
    pass(end - level, table_->value(position) + theta_ * rise, rise, values);
    if (end == to) return;
    // The step across the row's end takes its forcing from both sides.
    const double before = table_->value(end == level ? position : locate(end));
    level = end + 1;
    position = locate(level);
    pass(1, theta_ * table_->value(position) + (1 - theta_) * before, 0, values);
    if (progress_ && omp_get_level() == 0) progress_(level);
  }
}

void TableWalk::walk_time(Position position, const Position& to, std::span<double> values) {
  const auto pass_from_position = [&](long double length) {
    pass(static_cast<double>(length), table_->value(position), table_->slope(position.row), values);
  };
  while (std::pair(position.cycle, position.row) < std::pair(to.cycle, to.row)) {
    pass_from_position(time_left(position));
    const bool wraps = table_->repeat && position.row + 2 == std::ssize(table_->times);
    position = wraps ? Position{position.cycle + 1} : Position{position.cycle, position.row + 1};
  }
  pass_from_position(to.since - position.since);
}

}  // namespace modejump
