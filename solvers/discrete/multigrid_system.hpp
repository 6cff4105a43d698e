// Solves (shift + factor B) x = r on a network by multigrid, which needs no matrix.
#pragma once

#include "solvers/discrete/network.hpp"

namespace modejump {

/// Whether B is a sum of conduction and losses on up to three axes.
bool suits_multigrid(const Problem& problem);

/// The problem suits multigrid, `factor` is positive, and the shift lies below B's spectrum or at a
/// floating piece's eigenvalue. The network must outlive the result.
std::unique_ptr<LinearSolver> make_multigrid_system(const Network& network,
                                                    const Multigrid& multigrid, double shift,
                                                    double factor, Poll poll);

}  // namespace modejump
