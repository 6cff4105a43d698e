// Solves (shift + factor B) x = r for an assembled B.
//
// On a floating body the mean of x is the mean of r over s = shift + factor c0. A stiff matrix
// loses s in its rounding, so the mean is set apart from the linear solver. Where s = 0 the mean of
// r is ignored and that of x is 0.
#pragma once

#include "solvers/stepped/assembly.hpp"
#include "solvers/stepped/linear_solver.hpp"
#include "solvers/stepped/stepped.hpp"

namespace modejump {

class ShiftedSystem {
 public:
  /// The assembly must outlive this. Conjugate gradients call `poll` at every iteration.
  ShiftedSystem(const Assembly& assembly, double shift, double factor, LinearSolverKind kind,
                std::function<void()> poll = {});

  /// On entry `x` is a finite guess. Overwrites `right`.
  void solve(std::span<double> right, std::span<double> x);
  std::string name() const { return solver_->name(); }

 private:
  /// Subtracts the mean and returns it.
  double centre(std::span<double> values) const;

  const Assembly& assembly_;
  double constant_rate_;  ///< s
  std::unique_ptr<LinearSolver> solver_;
  /// A nearly singular matrix is made regular by a spring on the first unknown.
  bool pinned_ = false;
  /// On a floating body the solver's answer is off by a multiple of this: a constant, or the
  /// response to the spring.
  Vector correction_;
};

}  // namespace modejump
