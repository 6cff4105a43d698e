// What the spectrum tells about a problem before anything is solved, whichever method will solve
// it.
#pragma once

#include <optional>

#include "solvers/modal/separable.hpp"
#include "solvers/problem/solver.hpp"

namespace modejump {

/// Collective. They are exact, unless the problem stands for a masked or clamped one.
SpectrumBounds spectrum_bounds(const SeparableProblem& problem);

/// A nearby cell count whose transform is much faster than this axis's, if there is one.
std::optional<Index> faster_cell_count(const Grid& grid, int axis);

}  // namespace modejump
