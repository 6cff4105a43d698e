// Fits loads to the body: confines sources, and scales a load that is given by its power.
#pragma once

#include <vector>

#include "solvers/problem/body/body.hpp"

namespace modejump {

struct Total {
  double net = 0;
  double gross = 0;  ///< of the magnitudes
};

/// The sum of a field times the volume in the body, over some of the grid's points.
Total over_volume(const BodyShape& shape, const Field& field, double time, const Box& points);
/// The sum of a field times the true area.
Total over_area(const std::vector<Facets>& all, const Field& field, double time);

/// Collective. The shape must outlive the result. Throws InputError if a source or a power has
/// nothing to act on.
std::vector<AppliedLoad> apply_loads(const Problem& problem, const BodyShape& shape);

}  // namespace modejump
