// The solution at one instant, and the step that completes it: known values and statistics.
#pragma once

#include <array>
#include <limits>
#include <map>
#include <mutex>
#include <span>
#include <vector>

#include "solvers/problem/array.hpp"
#include "solvers/problem/body/body.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {

/// Over the body on all ranks, walls included. The mean is weighted by volume.
struct Statistics {
  double minimum = 0;
  double maximum = 0;
  double mean = 0;
};

/// Turns values at the unknowns into a snapshot. It takes rows a few at a time, from any thread, so
/// that a solver can hand them over while they are still in cache.
class SnapshotFinisher {
 public:
  /// `values` covers the grid's slab. The body and the values must outlive this.
  SnapshotFinisher(const Body& body, Instant instant, std::span<double> values);

  /// Writes the known nodes of these rows, and NaN in voids, and takes the rows into the
  /// statistics.
  void finish_rows(Index first, Index count);
  /// Collective; after every row. Throws RunError, naming the time, if a value is not finite.
  Statistics statistics() const;
  /// Both of the above, for a solver that has the whole slab.
  Statistics finish_all();

 private:
  struct Totals {
    double minimum = std::numeric_limits<double>::infinity();
    double maximum = -std::numeric_limits<double>::infinity();
    long double sum = 0;
    long double volume = 0;
  };

  /// The sum of a boundary's values: one number if that is uniform.
  std::vector<double> sample_values(int boundary, const Patch& patch) const;
  void hold_void_nodes();
  double wall_value(Face face, Point point) const;
  void write_walls(const Point& start, double* row) const;
  void take_irregular_row(const Point& start, Index offset, Totals& totals) const;
  void take_row(const Point& start, const double* row, Totals& totals) const;

  const Problem& problem_;
  const Body& body_;
  Instant instant_;
  std::span<double> values_;
  Box slab_;
  /// The values of known nodes: one number where they are uniform, otherwise one per point.
  std::array<std::array<std::vector<double>, 2>, limits::axes> walls_;
  std::vector<double> outside_;
  std::map<Index, double> on_voids_;  ///< the nodes that a void holds
  std::mutex mutex_;
  Totals totals_;
};

/// The initial state as a snapshot, untouched by any solver's rounding.
Statistics initial_snapshot(const Body& body, std::span<double> values);

struct Overflow : RunError {
  Overflow(const std::string& message, Level at) : RunError(message), level(at) {}
  Level level;
};

/// Throws the Overflow of a solution that is no longer finite at `instant`.
[[noreturn]] void throw_overflow(const std::optional<Clock>& clock, Instant instant);

}  // namespace modejump
