// Nonlinear terms on a box: P(A) acts on the modes, and the terms on the points.
#pragma once

#include <memory>

#include "solvers/modal/separable.hpp"
#include "solvers/problem/solver.hpp"

namespace modejump {

/// Levels with explicit terms, adaptive steps, or Newton's method if there is no clock.
std::unique_ptr<Solver> make_nonlinear_solver(const SeparableProblem& problem, Progress progress);

/// The most bytes that it holds on one of `ranks` ranks, not counting snapshots.
double nonlinear_memory(const SeparableProblem& problem, int ranks);

/// When the levels of `solver` overflow, adaptive steps over the same time tell a solution that
/// blows up from a dt that is unstable.
std::unique_ptr<Solver> with_diagnosis(const SeparableProblem& problem,
                                       std::unique_ptr<Solver> solver, Progress progress);

}  // namespace modejump
