// The one place that picks how a problem is solved, names that, forecasts its memory and builds it.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solvers/discrete/model.hpp"
#include "solvers/modal/modal.hpp"

namespace modejump {

enum class MethodKind { modal, stepped };

struct RouteOptions {
  MethodKind method = MethodKind::modal;
  std::optional<LinearSolverKind> linear_solver;  ///< for stepping; by default whichever suits
  int ranks = 1;
  /// Those that will be asked for, rising, if they are known. They must outlive the solver.
  std::span<const Instant> instants;
  ModalOptions modal;
};

class Route {
 public:
  /// Chooses, but sets nothing up. Throws InputError if the method cannot take the problem on this
  /// many ranks.
  explicit Route(const Body& body, RouteOptions options = {});
  /// For a body too large to sample: the route that takes any body. It only names and forecasts.
  static Route unsampled(const Problem& problem, RouteOptions options);

  MethodKind method() const { return options_.method; }
  /// A few words for the summary. A solver's report may show that it went another way.
  std::string name(const SolverReport& report = {}) const;
  /// The most bytes that the solver and the body hold on one rank, not counting snapshots.
  double memory() const;
  /// Whether time goes into levels rather than into snapshots.
  bool takes_every_level() const;
  /// Whether answers are found to the problem's tolerance, and not to rounding.
  bool approximates() const { return method() == MethodKind::modal && space_ != Space::modes; }
  /// Whether a snapshot uses nothing that an earlier one has left.
  bool starts_afresh() const;

  /// Whether `bounds` come in closed form. Otherwise they take the whole network.
  bool knows_bounds() const { return separable_.has_value(); }
  /// Collective.
  SpectrumBounds bounds() const;
  /// The lowest rate, of which `bounds` may know only a lower bound. It is found by inverse
  /// iteration, well enough to tell what is left after `time`.
  double slowest_rate(double time, const Poll& poll) const;
  /// Collective. Throws InputError for an unstable forward Euler step (with the largest stable dt),
  /// a singular implicit step, or eigenvalues beyond double precision.
  void require_solvable() const;
  /// Collective. Meets the faults of the data as a solver's set-up would, without factorising.
  SolverReport rehearse() const;
  /// What makes this route slower than a jump; `thorough` adds what only costs a factor.
  std::vector<std::string> slowness_warnings(bool thorough) const;

  /// Collective.
  std::unique_ptr<Solver> build(Progress progress = {}) const;
  /// The operator's inverse in a steady problem, or else the matrix from level 0 to level `steps`.
  /// Throws InputError if it is singular.
  std::unique_ptr<Inverse> build_inverse(std::optional<Level> steps) const;
  /// Its bytes; `columns` is false if only entries are wanted.
  double inverse_memory(bool columns) const;

 private:
  /// The coordinates in which the problem is solved.
  enum class Space { modes, hinged_modes, network };

  Route(const Problem& problem, std::optional<Body> body, RouteOptions options);
  void require_distributed() const;
  void require_stepping() const;
  /// Whether the modes are integrated in time or by Newton's method, for want of a closed form.
  bool integrates() const {
    return method() == MethodKind::modal && (problem_->is_nonlinear() || problem_->is_adaptive());
  }
  std::unique_ptr<Solver> build_method(Progress progress) const;
  bool projects() const { return approximates() && problem_->clock && !problem_->must_march(); }
  bool is_explicit() const;
  std::shared_ptr<const Model> build_model() const;

  const Problem* problem_;
  std::optional<Body> body_;
  RouteOptions options_;
  std::optional<SeparableProblem> separable_;
  Space space_ = Space::network;
  LinearSolverKind linear_solver_ = LinearSolverKind::cholesky;
};

}  // namespace modejump
