// What the spectrum tells about a problem before anything is solved, whichever method will solve
// it.
#pragma once

#include <optional>

#include "solvers/problem/problem.hpp"

namespace modejump {

/// Of P(A): exact for a separable problem, and those of the enclosing box otherwise.
struct SpectrumBounds {
  double lowest = 0;
  double highest = 0;
  /// The condition number of the matrix that a step or a steady solve factorises, null modes aside.
  double condition = 1;
  bool singular = false;  ///< whether that matrix has null modes
};

/// Collective.
SpectrumBounds spectrum_bounds(const Problem& problem);

/// Collective. Throws InputError for an unstable forward Euler step (with the largest stable dt), a
/// singular implicit step, or eigenvalues beyond double precision.
void require_solvable(const Problem& problem, const SpectrumBounds& bounds);

/// A nearby cell count whose transform is much faster than this axis's, if there is one.
std::optional<Index> faster_cell_count(const Grid& grid, int axis);

}  // namespace modejump
