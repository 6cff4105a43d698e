// The operator B of a clamped or masked problem: bounds on its spectrum, and accurate solves with
// B - pole for poles outside those bounds.
#pragma once

#include <limits>
#include <map>
#include <memory>

#include "solvers/discrete/model.hpp"
#include "solvers/linear/linear_solver.hpp"
#include "solvers/problem/solver.hpp"

namespace modejump {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

class Operator {
 public:
  Operator(const Problem& problem, Progress progress);
  Operator(const Operator&) = delete;
  Operator& operator=(const Operator&) = delete;

  const Model& model() const { return *model_; }
  const Problem& problem() const { return model_->problem(); }
  /// No eigenvalue lies outside these.
  double lowest() const { return lowest_; }
  double highest() const { return highest_; }
  /// About the least distance between the box's lowest eigenvalues; positive.
  double gap() const { return gap_; }

  /// Whether `system` can take these.
  bool solves_directly(double shift, double factor) const;
  /// For shift + factor B. It measures its error, and throws RunError if that is above the
  /// problem's tolerance.
  std::unique_ptr<LinearSolver> system(double shift, double factor);

  /// A pole at about `distance` below or above `edge`, a bound on that end of the spectrum. Each
  /// new pole costs a factorisation, so one that is already in use is preferred.
  double pole(double edge, double distance, bool above);
  /// x = (B - pole)^-1 right, for a pole from `pole`.
  void solve(double pole, std::span<const double> right, std::span<double> x);
  Index solves() const { return solves_; }
  /// The largest relative error of those solves.
  double solve_error() const { return solve_error_; }

  /// Passes progress on.
  void report(Level reached);
  /// Repeats the last report, during long work.
  void poll() { report(reached_); }

 private:
  std::unique_ptr<Model> model_;
  Progress progress_;
  Level reached_ = 0;
  double lowest_ = 0;
  double highest_ = 0;
  double gap_ = 0;
  std::map<double, std::unique_ptr<LinearSolver>> poles_;
  Index solves_ = 0;
  double solve_error_ = 0;
};

}  // namespace modejump
