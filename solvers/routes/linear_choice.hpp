// Whether a network's systems are factorised or iterated.
#pragma once

#include <optional>

#include "solvers/linear/linear_solver.hpp"
#include "solvers/problem/problem.hpp"

namespace modejump {

/// What a run is expected to ask of its linear solver.
struct LinearWork {
  double systems = 1;
  double solves = 1;
  double together = 0;  ///< the solves that can share a pass over a factor
};

/// The faster kind among those that fit in memory, unless one is `wanted`. Throws InputError if
/// that cannot take the problem.
LinearSolverKind choose_linear_solver(const Problem& problem, LinearWork work,
                                      std::optional<LinearSolverKind> wanted);

}  // namespace modejump
