// The jump for clamped walls and masks, where the box's modes no longer diagonalise the operator.
#pragma once

#include <memory>
#include <optional>

#include "solvers/problem/solver.hpp"

namespace modejump {

/// Throws InputError if a wall or an axis is so much stiffer than the rest of the grid that a
/// projection's error estimate cannot be trusted. Direct solves have no such limit.
void require_projectable(const Problem& problem);

std::unique_ptr<Solver> make_krylov_solver(const Problem& problem, Progress progress = {});

/// An estimate of the most bytes that the solver holds, not counting snapshots.
double krylov_memory(const Problem& problem);

/// The operator's inverse, or with `steps` the matrix from level 0 to that level. Throws InputError
/// if singular.
std::unique_ptr<Inverse> make_krylov_inverse(const Problem& problem, std::optional<Level> steps);

}  // namespace modejump
