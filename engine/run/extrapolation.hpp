// What values on ever finer grids say about their limit: Richardson's extrapolation with the
// observed order (Roache, Verification and Validation in Computational Science and Engineering,
// 1998).
#pragma once

#include <optional>
#include <span>

namespace modejump {

struct Extrapolation {
  /// Absent with two values, and if they change by noise alone or in both directions.
  std::optional<double> order;
  /// Both are absent if the values do not yet converge. The error is that of the last value.
  std::optional<double> limit;
  std::optional<double> error;
};

/// Each grid has half the spacing of the one before, and there are at least two. Changes up to
/// `noise` say nothing about the grid. `best_order` is that of the discretisation.
Extrapolation extrapolate(std::span<const double> values, double noise, int best_order);

}  // namespace modejump
