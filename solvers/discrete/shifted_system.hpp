// Solves (shift + factor B) x = r for an assembled B.
//
// On a floating body the mean of x is the mean of r over s = shift + factor c0. A stiff matrix
// loses s in its rounding, so the mean is set apart from the linear solver. Where s = 0 the mean of
// r is ignored and that of x is 0.
#pragma once

#include "solvers/discrete/assembly.hpp"
#include "solvers/linear/linear_solver.hpp"

namespace modejump {

/// The assembly must outlive the result.
std::unique_ptr<LinearSolver> make_shifted_system(const Assembly& assembly, double shift,
                                                  double factor, LinearSolverKind kind, Poll poll);

}  // namespace modejump
