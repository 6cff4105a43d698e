// The discrete Laplacian of a snapshot: b - A u at the unknowns.
//
// On a known wall node it is 0 where the wall is hinged, follows from the mirror image where it is
// clamped, and is otherwise a one-sided difference. Outside the body it is 0.
#pragma once

#include <span>

#include "solvers/problem/body/body.hpp"

namespace modejump {

/// Throws InputError unless the body is one material without voids, with one transfer a wall.
void require_laplacian(const Body& body);

/// Collective. Both arrays cover the grid's slab.
void laplacian(const Body& body, Instant instant, std::span<const double> u, std::span<double> out);

}  // namespace modejump
