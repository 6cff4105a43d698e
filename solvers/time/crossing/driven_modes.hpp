// The modes that one schedule drives, and how far they can stray from their response to a straight
// line. A load that stays within [low, high] of the line moves the probe by no more than those
// times the upward and downward variation of its step response (Young's inequality).
#pragma once

#include <vector>

#include "solvers/problem/probe_series.hpp"
#include "solvers/time/decay.hpp"
#include "solvers/time/response.hpp"

namespace modejump {

/// A stretch of a run in which theta stays the same. Lengths count steps, or else are times.
struct Stretch {
  Clock clock;
  Instant origin;
  Instant end;

  double length(Instant from, Instant to) const {
    return clock.has_levels() ? static_cast<double>(to.level - from.level) : to.time - from.time;
  }
  Instant after(Instant from, double length) const {
    return clock.has_levels() ? clock.at(from.level + static_cast<Level>(length))
                              : Instant{0, from.time + length};
  }
  double theta() const { return clock.has_levels() ? clock.theta(origin.level) : 0; }
  /// The time in a length of 1.
  double unit() const { return clock.has_levels() ? clock.dt : 1; }
  Decay decay(double rate) const { return {clock, origin.level, rate}; }
};

class DrivenModes {
 public:
  /// The term's schedule is not constant.
  DrivenModes(const Stretch& stretch, SeriesTerm term);

  const SeriesTerm& term() const { return term_; }
  std::span<const double> at(Instant instant) { return response_.at(instant); }
  double schedule_at(Instant instant) const;
  /// What the probe reads of the schedule itself.
  double direct_at(Instant instant) const;
  /// The most by which the probe can exceed what it would be if, between two instants, the schedule
  /// followed its chord.
  double excess(Instant from, Instant to) const;

 private:
  /// Of the step response, up to a length.
  struct Variation {
    double length = 0;
    double up = 0;
    double down = 0;
  };

  void tabulate_variation();
  Interval deviation(Instant from, Instant to) const;
  Interval table_deviation(const TableSchedule& table, Instant from, Instant to) const;
  double rate_deviation(Instant from, Instant to) const;

  Stretch stretch_;
  SeriesTerm term_;
  ForcedResponse response_;
  std::vector<Variation> variations_;
  Interval range_;       ///< of a table's values
  double steepest_ = 0;  ///< and the largest magnitude of its rate
};

}  // namespace modejump
