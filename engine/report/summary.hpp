// What a command found, as data, and the two ways to print it.
#pragma once

#include <algorithm>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "engine/request.hpp"
#include "engine/run/extrapolation.hpp"
#include "io/input/case/readings.hpp"
#include "io/output/records.hpp"
#include "solvers/problem/solver.hpp"

namespace modejump {

struct Comparison {
  double stepped_seconds = 0;
  double difference = 0;
  double tolerance = 0;  ///< the most that rounding explains

  bool agrees() const { return difference <= tolerance; }
};

struct SnapshotRow {
  Instant instant;
  std::optional<Statistics> statistics;
  double seconds = 0;  ///< to reach it from the initial state
  std::optional<Comparison> comparison;
};

struct MethodSummary {
  SolverReport report;
  MethodTimings timings;
};

/// Of a probe's samples, the one whose difference is the largest share of its tolerance.
struct ProbeComparison {
  double difference = 0;
  double tolerance = 0;
  std::optional<Instant> reached;  ///< by stepping
  bool crossings_agree = true;

  bool agrees() const { return difference <= tolerance && crossings_agree; }
};

struct ProbeSummary {
  Probe probe;
  double value = 0;  ///< at the last snapshot
  std::optional<Instant> reached;
  std::optional<ProbeComparison> comparison;
};

struct LoadSummary {
  std::string name;
  double power = 0;  ///< on the grid, before its schedule
};

struct Forecast {
  std::size_t snapshots = 0;
  double memory = 0;
  double file = 0;
};

struct InverseSummary {
  std::optional<Level> step;
  std::optional<std::pair<Index, Index>> entry;
  double value = 0;
  Index columns = 0;
};

/// A number that a case reports, on ever finer grids.
struct Quantity {
  std::string name;
  std::vector<double> values;
  Extrapolation estimate;
  std::optional<double> dt_error;  ///< on the finest grid, against the exact scheme
};

struct RefinedGrid {
  Index refine = 1;
  Grid grid;
  Index unknowns = 0;
};

struct Convergence {
  Instant instant;
  std::vector<RefinedGrid> grids;
  std::vector<Quantity> quantities;
};

struct Summary {
  Command command = Command::run;
  std::string title;
  Grid grid;
  std::optional<Clock> clock;
  int threads = 1;
  int ranks = 1;
  Index unknowns = 0;
  Index sealed_pieces = 0;
  std::vector<LoadSummary> loads;
  std::vector<MethodSummary> methods;
  std::vector<SnapshotRow> rows;
  std::vector<ProbeSummary> probes;
  std::optional<double> budget;
  std::optional<Forecast> forecast;
  Readings readings;
  std::optional<InverseSummary> inverse;
  std::optional<Convergence> convergence;
  std::optional<std::filesystem::path> output;
  std::optional<std::filesystem::path> xdmf;
  std::vector<std::string> warnings;
  double seconds = 0;

  bool has_levels() const { return clock && clock->has_levels(); }
  bool agrees() const {
    const auto is_sound = [](const auto& item) {
      return !item.comparison || item.comparison->agrees();
    };
    return std::all_of(rows.begin(), rows.end(), is_sound) &&
           std::all_of(probes.begin(), probes.end(), is_sound);
  }
};

/// `plotter` is the command that draws a result.
std::string as_text(const Summary& summary, const std::filesystem::path& plotter);
std::string as_json(const Summary& summary);

/// "12.3 ms", "4 min 5 s"
std::string format_seconds(double seconds);

}  // namespace modejump
