// Iterative refinement (Wilkinson, 1963). A model's products with B come from differences, so they
// are far more accurate than a factorisation of it: corrections both measure a solve's error and
// remove it.
#pragma once

#include "solvers/discrete/model.hpp"

namespace modejump {

/// `model.shifted`, refined. It reports its error. The model must outlive it.
std::unique_ptr<LinearSolver> make_refined_system(const Model& model, double shift, double factor,
                                                  Poll poll);

/// Throws RunError if the solver has measured a larger error in its last solve.
void require_accuracy(const LinearSolver& solver, double tolerance);

}  // namespace modejump
