// Walls as the tests' formulas have them: a beta, and one datum.
#pragma once

#include "solvers/routes/route.hpp"

namespace modejump::testing {

/// The value, the gradient or the ambient, whichever the wall takes.
inline void set_wall(Problem& problem, Face face, Load load) {
  Surface& surface = problem.walls[face.axis][face.side];
  const bool neumann = problem.grid.axes[face.axis].walls[face.side] == WallKind::neumann;
  (neumann ? surface.gradients : surface.values) = {std::move(load)};
}

/// Gives each wall the transfer that makes the beta in its axis.
inline void match_transfers(Problem& problem) {
  for (int a = 0; a < problem.grid.rank(); ++a) {
    for (const int side : {0, 1}) {
      problem.walls[a][side].transfer =
          problem.grid.axes[a].beta[side] * problem.polynomial.coefficient(1);
    }
  }
}

inline double capacity_of(const Problem& problem) {
  return *problem.material->density.value_or(1).constant();
}

inline std::unique_ptr<Solver> make_jump(const Problem& problem, Progress progress = {},
                                         ModalOptions options = {}) {
  return Route(problem, {.modal = options}).build(std::move(progress));
}

inline std::unique_ptr<Solver> make_stepping(const Problem& problem, LinearSolverKind kind,
                                             Progress progress = {}) {
  return Route(problem, {MethodKind::stepped, kind}).build(std::move(progress));
}

}  // namespace modejump::testing
