#include "solvers/time/table_walk.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "solvers/time/decay.hpp"

namespace modejump {
namespace {

class TableWalk {
 public:
  TableWalk(const Clock& clock, const TableSchedule& table, std::span<const double> rates,
            Level level, const Progress& progress)
      : clock_(clock), table_(table), theta_(clock.theta(level)), progress_(progress) {
    decays_.reserve(rates.size());
    for (const double rate : rates) decays_.emplace_back(clock, level, rate);
  }

  void by_levels(Level from, Level to, std::span<double> values) {
    const Level period = table_.period_in_steps(clock_).value_or(0);
    if (period > 0 && to - from >= 2 * period) {
      std::vector<double> one(values.size());
      walk_levels(from, from + period, one);
      const Level periods = (to - from) / period;
      repeat(period, periods, one, values);
      from += periods * period;
    }
    walk_levels(from, to, values);
  }

  void by_time(Instant first, Instant last, std::span<double> values) {
    Position from = table_.locate(clock_, first);
    const Position to = table_.locate(clock_, last);
    if (const Index periods = to.cycle - from.cycle - 1; periods > 1) {
      std::vector<double> one(values.size());
      walk_time(from, {from.cycle + 1, from.row, from.since}, one);
      repeat(table_.period(), periods, one, values);
      from.cycle += periods;
    }
    walk_time(from, to, values);
  }

 private:
  using Position = TableSchedule::Position;
  struct Weights {
    double power;
    double constant;
    double ramp;
  };

  /// Most tables have few different row lengths, so their closed forms are kept.
  const std::vector<Weights>& weights(double length) {
    if (const auto known = weights_.find(length); known != weights_.end()) return known->second;
    if (weights_.size() * decays_.size() > (1 << 18)) weights_.clear();
    std::vector<Weights>& made = weights_[length];
    made.reserve(decays_.size());
    for (const Decay& decay : decays_) {
      made.push_back(
          {decay.power(length), decay.constant(length), table_.hold ? 0 : decay.ramp(length)});
    }
    return made;
  }

  /// A stretch over which the forcing starts at `first` and rises by `slope` per unit of length.
  void pass(double length, double first, double slope, std::span<double> values) {
    if (length <= 0) return;
    const std::vector<Weights>& w = weights(length);
    for (std::size_t i = 0; i < values.size(); ++i) {
      // A mode that is still at rest stays there, even if its growth would overflow.
      if (values[i] == 0 && first == 0 && slope == 0) continue;
      values[i] = w[i].power * values[i] + w[i].constant * first + w[i].ramp * slope;
    }
  }

  /// `one` is what a single period leaves from zero.
  void repeat(double period, Index periods, const std::vector<double>& one,
              std::span<double> values) const {
    const double length = period * periods;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double single = decays_[i].constant(period);
      const double series = single == 0 ? periods : decays_[i].constant(length) / single;
      values[i] = decays_[i].power(length) * values[i] + series * one[i];
    }
  }

  /// The time from `position` to the next row; infinite after the last.
  long double time_left(const Position& position) const {
    if (position.row < 0) return -position.since;
    if (position.row + 1 == std::ssize(table_.times)) return INFINITY;
    return (static_cast<long double>(table_.times[position.row + 1]) - table_.times[position.row]) -
           position.since;
  }

  Position locate(Level level) const { return table_.locate(clock_, clock_.at(level)); }

  /// The last level up to `limit` that lies in the same row as `level`, which is at `position`.
  Level end_of_row(Level level, const Position& position, Level limit) const {
    const auto in_row = [&](Level other) {
      const Position there = locate(other);
      return there.cycle == position.cycle && there.row == position.row;
    };
    Level end = level + static_cast<Level>(std::clamp<long double>(time_left(position) / clock_.dt,
                                                                   0, limit - level));
    while (end > level && !in_row(end)) --end;
    while (end < limit && in_row(end + 1)) ++end;
    return end;
  }

  void walk_levels(Level level, Level to, std::span<double> values) {
    while (level < to) {
      const Position position = locate(level);
      const Level end = end_of_row(level, position, to);
      const double rise = table_.slope(position.row) * clock_.dt;
      pass(end - level, table_.value(position) + theta_ * rise, rise, values);
      if (end == to) return;
      // The step across the row's end takes its forcing from both sides.
      pass(1, theta_ * table_.value(locate(end + 1)) + (1 - theta_) * table_.value(locate(end)), 0,
           values);
      level = end + 1;
      if (progress_) progress_(level);
    }
  }

  void walk_time(Position position, const Position& to, std::span<double> values) {
    const auto pass_from_position = [&](long double length) {
      pass(static_cast<double>(length), table_.value(position), table_.slope(position.row), values);
    };
    while (std::pair(position.cycle, position.row) < std::pair(to.cycle, to.row)) {
      pass_from_position(time_left(position));
      const bool wraps = table_.repeat && position.row + 2 == std::ssize(table_.times);
      position = wraps ? Position{position.cycle + 1} : Position{position.cycle, position.row + 1};
    }
    pass_from_position(to.since - position.since);
  }

  const Clock& clock_;
  const TableSchedule& table_;
  double theta_;
  const Progress& progress_;
  std::vector<Decay> decays_;
  std::map<double, std::vector<Weights>> weights_;
};

}  // namespace

void walk_table(const Clock& clock, const TableSchedule& table, std::span<const double> rates,
                Instant from, Instant to, std::span<double> values, const Progress& progress) {
  TableWalk walk(clock, table, rates, from.level, progress);
  if (clock.has_levels()) {
    walk.by_levels(from.level, to.level, values);
  } else {
    walk.by_time(from, to, values);
  }
}

}  // namespace modejump
