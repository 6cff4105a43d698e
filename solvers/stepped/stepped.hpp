// The classical baseline: an assembled sparse matrix and one linear solve per step.
#pragma once

#include <memory>
#include <optional>

#include "solvers/linear/linear_solver.hpp"
#include "solvers/problem/solver.hpp"

namespace modejump {

/// Cholesky, unless its factor would be too large.
LinearSolverKind default_linear_solver(const Problem& problem);

/// Throws InputError under the exact scheme, which has no steps.
void require_steps(const Problem& problem);

/// Begins with `require_steps`.
std::unique_ptr<Solver> make_stepped_solver(const Problem& problem, LinearSolverKind linear_solver,
                                            Progress progress = {});

/// An estimate of the most bytes that the solver holds, not counting snapshots.
double stepped_memory(const Problem& problem, LinearSolverKind linear_solver);

}  // namespace modejump
