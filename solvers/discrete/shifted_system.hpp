// Solves (shift + factor B) x = r on a network.
//
// The level of a loose piece follows from its total heat alone, and a stiff matrix would lose that
// in its rounding. So levels are set apart from the linear solver. Where the system does not
// determine one, the piece's mean of r is ignored and that of x is 0.
#pragma once

#include "solvers/discrete/network.hpp"

namespace modejump {

/// The network must outlive the result.
std::unique_ptr<LinearSolver> make_shifted_system(const Network& network, double shift,
                                                  double factor, LinearSolverKind kind, Poll poll);

/// An estimate of the most bytes that one holds, and of those that it needs besides while it is
/// made.
struct SystemMemory {
  double held = 0;
  double passing = 0;
  double shared = 0;  ///< by all systems of a network
};
SystemMemory shifted_system_memory(const Problem& problem, LinearSolverKind kind);

}  // namespace modejump
