// The discrete Laplacian of a snapshot: b - A u at the unknowns.
//
// On a known wall node it is 0 where the wall is hinged, follows from the mirror image where it is
// clamped, and is otherwise a one-sided difference. Outside the body it is 0.
#pragma once

#include <span>

#include "solvers/problem/problem.hpp"

namespace modejump {

/// Collective. Both arrays cover the grid's slab.
void laplacian(const Problem& problem, const Body& body, Instant instant, std::span<const double> u,
               std::span<double> out);

}  // namespace modejump
