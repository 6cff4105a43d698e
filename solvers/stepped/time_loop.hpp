// The classical loop over levels, or the one solve of a steady problem.
//
// An implicit step solves (1 + theta dt B) v = u[n] + theta dt F, where F is weighted between the
// two levels and v = theta u[n+1] + (1 - theta) u[n]. In this form it needs no product with B.
// Nonlinear terms are explicit, and join F.
#pragma once

#include <functional>
#include <memory>

#include "solvers/discrete/model.hpp"
#include "solvers/linear/linear_solver.hpp"
#include "solvers/problem/solver.hpp"

namespace modejump {

/// Makes a solver for shift + factor B.
using SystemMaker =
    std::function<std::unique_ptr<LinearSolver>(double shift, double factor, Poll poll)>;

/// The scheme must have levels.
std::unique_ptr<Solver> make_time_loop(std::shared_ptr<const Model> model, SystemMaker make_system,
                                       Progress progress);

}  // namespace modejump
