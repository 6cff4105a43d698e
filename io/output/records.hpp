// What a run hands over to be written.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solvers/problem/clock.hpp"

namespace modejump {

struct ProbeSample {
  double time = 0;
  std::vector<double> values;
};

/// It must hold every field and series that the result's `Contents` list.
struct SnapshotRecord {
  Instant instant;
  std::vector<ProbeSample> probes;                        ///< since the snapshot before
  std::map<std::string, std::span<const double>> fields;  ///< over the grid's slab
  std::map<std::string, double> series;
};

struct MethodTimings {
  std::string method;
  double setup = 0;
  std::vector<double> solve;  ///< for each snapshot, since the one before
  std::vector<double> reach;  ///< for each snapshot, from the initial state
  double write = 0;
  double total = 0;
};

/// What is known only at the end.
struct RunRecord {
  std::string route;
  std::vector<MethodTimings> timings;
  std::vector<double> difference;  ///< empty unless two methods were compared
  std::vector<std::optional<double>> reached_at;
};

}  // namespace modejump
