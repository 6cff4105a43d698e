// Solves with B - pole, for poles outside the bounds of B's spectrum. Each pole's system is kept.
#pragma once

#include <map>
#include <memory>

#include "solvers/discrete/model.hpp"

namespace modejump {

class Resolvent {
 public:
  /// The model must outlive this.
  Resolvent(const Model& model, Poll poll);

  const Model& model() const { return model_; }
  /// No eigenvalue lies outside these.
  double lowest() const { return bounds_.lowest; }
  double highest() const { return bounds_.highest; }

  /// A pole about `distance` below `lowest`. A new one may cost a factorisation, so one in use is
  /// preferred; all that are nearer than `alike` serve equally well.
  double pole_below(double distance, double alike);
  double pole_above(double distance);

  /// x = (B - pole)^-1 right. An iterative solver stops at `accuracy`, and its estimate of
  /// the error is returned, relative to the answer; any other gives 0.
  double solve(double pole, std::span<const double> right, std::span<double> x, double accuracy);
  /// The accuracy that serves any projection, which stalls at about ten times that.
  double full_accuracy() const { return model_.problem().tolerance / 100; }
  /// Replaces each right side by its answer, at full accuracy.
  void solve_each(double pole, std::span<Vector> vectors);
  /// The same with one more correction, for answers whose own error goes straight into a result.
  void solve_each_to_rounding(double pole, std::span<Vector> vectors);
  /// x = B^-1 right, as well as an iterative solver can, and its error. Floating pieces have the
  /// mean 0 in both.
  double solve_steady(std::span<const double> right, std::span<double> x);
  /// Whether several right sides cost little more than one.
  bool solves_together(double pole) { return system(pole).solves_together(); }
  /// Vectors to solve in, which stay valid until the next call.
  std::span<Vector> workspace(Index count);
  Index solves() const { return solves_; }
  void poll() const { poll_(); }

 private:
  double nearest_pole(double edge, double direction, double distance, double alike);
  LinearSolver& system(double pole);
  /// Throws unless the last solve was accurate. `gain` is the largest |x| over the largest |right|.
  void require_solved(double pole, double gain);

  const Model& model_;
  Poll poll_;
  SpectrumBounds bounds_;
  std::map<double, std::unique_ptr<LinearSolver>> systems_;
  Rows workspace_;
  Index solves_ = 0;
};

}  // namespace modejump
