// Solves (shift M + K) x = r on a lattice by conjugate gradients with a multigrid preconditioner.
//
// On a floating piece, which touches no leak, the answer has mean zero, and what the right side
// sums to is taken away first, in proportion to the masses. The true mean is the caller's to add.
#pragma once

#include <memory>

#include "solvers/linear/lattice.hpp"
#include "solvers/linear/linear_solver.hpp"

namespace modejump {

/// One hierarchy and one workspace for all shifts, so its solvers must take turns.
class Multigrid {
 public:
  /// The lattice, of up to three axes, must outlive this and its solvers.
  explicit Multigrid(const Lattice& lattice, const Poll& poll = {});

  /// The shift is at least 0, or above minus the lattice's least leak rate. A solver costs nothing,
  /// and may outlive this. It calls `poll` at every iteration, and throws RunError if it does not
  /// converge. With a `divisor`, it takes M r / divisor for the right side r.
  std::unique_ptr<LinearSolver> solver(double shift, Poll poll = {},
                                       std::optional<double> divisor = {}) const;

  /// Of all solves so far.
  Index iterations() const;
  /// What it holds now, beside the lattice.
  double bytes() const;
  /// A forecast of the most that it holds at any time, with or without shifts other than 0.
  static double bytes(const Box& points, bool shifted);

 private:
  class Iteration;
  class Shifted;
  std::shared_ptr<Iteration> iteration_;
};

}  // namespace modejump
