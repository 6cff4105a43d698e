// A probe's whole history in closed form: a sum over modes, each of which obeys
// du/dt + rate u = its term's schedule.
#pragma once

#include <optional>
#include <vector>

#include "solvers/problem/schedule.hpp"

namespace modejump {

struct SeriesTerm {
  /// Its modes start from 0. Without a schedule they start from 1, and decay freely.
  const Schedule* schedule = nullptr;
  std::vector<double> rates;
  std::vector<double> weights;
  double direct = 0;       ///< the weight of the schedule itself
  double direct_rate = 0;  ///< and of its derivative in time
};
using ProbeSeries = std::vector<SeriesTerm>;

/// A value that a probe is to reach.
struct Threshold {
  double value = 0;
  bool from_below = true;

  bool is_reached(double probe) const { return from_below ? probe >= value : probe <= value; }
};

struct Crossing {
  std::optional<Instant> first;
  /// Set if the search gave up there, where it had found none yet.
  std::optional<Instant> abandoned;
};

}  // namespace modejump
