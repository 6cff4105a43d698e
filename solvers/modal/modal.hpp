// The jump on a box: expand in the eigenvectors of A, advance each mode in closed form, sum.
#pragma once

#include <memory>
#include <optional>

#include "solvers/modal/separable.hpp"
#include "solvers/problem/solver.hpp"

namespace modejump {

struct ModalOptions {
  /// Build late snapshots from the modes that still matter. It changes nothing beyond rounding.
  bool drop_dead_modes = true;
  /// Read the initial field again for level 0, which keeps the transforms' rounding out of it.
  bool resample_initial = true;
};

/// The view in which a body is solved soonest. Empty if it has none, or if on one rank an axis is
/// so long that its eigenvectors would cost far more than a projection.
std::optional<SeparableProblem> cheapest_view(const Body& body, int ranks);

/// `instants` are those that will be asked for, rising, if they are known. They must outlive it.
std::unique_ptr<Solver> make_modal_solver(const SeparableProblem& problem,
                                          const Progress& progress = {}, ModalOptions options = {},
                                          std::span<const Instant> instants = {});

/// The most bytes that the solver holds on one of `ranks` ranks, not counting snapshots.
double modal_memory(const SeparableProblem& problem, int ranks = 1);

/// P(A)^-1 of a steady problem, or with `steps` the matrix from level 0 to that level. Throws
/// InputError if singular.
std::unique_ptr<Inverse> make_modal_inverse(const SeparableProblem& problem,
                                            std::optional<Level> steps);

}  // namespace modejump
