// The heat flux -k grad u at the points of a snapshot, from the network's own links and closures.
//
// Each link and each facet carries a flux, and a point takes the linear interpolation of those on
// its two sides. A node on a surface takes what the condition gives. Where that is a value, and
// between two regions, a node extrapolates from the two links on a side, which keeps the second
// order.
#pragma once

#include <span>

#include "solvers/problem/body/body.hpp"

namespace modejump {

/// Collective. There is a component for each axis, and all arrays cover the grid's slab. The flux
/// is NaN in voids, and 0 outside a mask.
void heat_flux(const Body& body, Instant instant, std::span<const double> u,
               std::span<const std::span<double>> components);

}  // namespace modejump
