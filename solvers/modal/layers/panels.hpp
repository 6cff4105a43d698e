// Stands a few hundred values of mu in for all lateral modes.
//
// A stable response of the ladder is analytic and bounded while mu has a positive real part, so
// Chebyshev interpolation reproduces it to rounding on panels that are graded from the lowest mu.
// Crowded panels are narrow and need few nodes; a mode that has few neighbours is its own node.
#pragma once

#include <vector>

#include "solvers/modal/layers/stack.hpp"

namespace modejump {

struct Panel {
  static constexpr Index most_nodes = 24;

  Index first = 0;  ///< its range of the modes
  Index count = 0;
  Index first_node = 0;  ///< the number of nodes in the panels before it
  std::vector<double> nodes;
  double scale = 1;             ///< of differences from the nodes, which keeps products near 1
  std::vector<double> weights;  ///< barycentric

  Index size() const { return std::ssize(nodes); }
  /// Writes each node's Lagrange polynomial at `length` values of mu, one node after another.
  void lagrange(const double* mu, Index length, double* out) const;
};

/// Reorders the modes by panel. `both_ends` grades the panels from the highest mu too, for schemes
/// under which the stiffest modes live long.
std::vector<Panel> place_panels(std::vector<LateralMode>& modes, bool both_ends);

/// About how many nodes the panels of a grid's lateral modes have in all.
double expected_nodes(const Grid& grid, int stack_axis);

}  // namespace modejump
