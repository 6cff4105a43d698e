// The response to a table: one closed form for each row passed, and one geometric sum for all the
// whole periods of a table that repeats.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "solvers/problem/schedule.hpp"
#include "solvers/problem/solver.hpp"
#include "solvers/time/decay.hpp"

namespace modejump {

class TableWalk {
 public:
  /// For the steps that have the theta of the one from `level`. The table must outlive this.
  TableWalk(const Clock& clock, const TableSchedule& table, std::span<const double> rates,
            Level level, Progress progress);

  bool serves(Level level) const { return clock_.theta(level) == theta_; }
  /// Takes `values`, one for each rate, from one instant to a later one.
  void advance(Instant from, Instant to, std::span<double> values);

 private:
  using Position = TableSchedule::Position;
  /// Decay's closed forms for one length, by rate.
  struct StretchWeights {
    std::vector<double> power;
    std::vector<double> constant;
    std::vector<double> ramp;
  };

  void by_levels(Level from, Level to, std::span<double> values);
  void by_time(Instant first, Instant last, std::span<double> values);
  void walk_levels(Level level, Level to, std::span<double> values);
  void walk_time(Position position, const Position& to, std::span<double> values);
  /// A stretch over which the forcing starts at `first` and rises by `slope` per unit of length.
  void pass(double length, double first, double slope, std::span<double> values);
  /// `one` is what a single period leaves from zero.
  void repeat(double period, Index periods, const std::vector<double>& one,
              std::span<double> values) const;
  const StretchWeights& weights(double length);

  Position locate(Level level) const { return table_->locate(clock_, clock_.at(level)); }
  /// The time from `position` to the next row; infinite after the last.
  long double time_left(const Position& position) const;
  /// The last level up to `limit` that lies in the same row as `level`, which is at `position`.
  Level end_of_row(Level level, const Position& position, Level limit) const;

  Clock clock_;
  const TableSchedule* table_;
  double theta_;
  Progress progress_;
  std::vector<Decay> decays_;
  std::map<double, StretchWeights> weights_;  ///< most tables have few different row lengths
};

}  // namespace modejump
