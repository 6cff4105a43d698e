// An implicit step solves (m + theta dt B) v = m u[n] + theta dt F, where F is weighted between the
// two levels and v = theta u[n+1] + (1 - theta) u[n]. In this form it needs no product with B.
#include "solvers/stepped/stepped.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "solvers/problem/errors.hpp"
#include "solvers/stepped/shifted_system.hpp"

namespace modejump {
namespace {

/// F, as a sum of vectors with factors in time.
class RightSide {
 public:
  explicit RightSide(const Assembly& assembly) : assembly_(assembly) {
    for (const Load* load : assembly.problem().loads()) {
      if (load->field.uses_time()) {
        terms_.push_back({load});
        continue;
      }
      Vector values = assembly.forcing(*load, 0);
      const auto alike = std::find_if(terms_.begin(), terms_.end(), [&](const Term& term) {
        return !term.load->field.uses_time() && term.load->schedule == load->schedule;
      });
      if (alike == terms_.end()) {
        terms_.push_back({load, std::move(values)});
      } else {
        add_scaled(1, values, alike->values);
      }
    }
  }

  /// sum += weight F(instant). With weight 0, F need not be finite there.
  void add(double weight, Instant instant, Vector& sum) {
    if (weight == 0) return;
    for (auto& [load, values, sampled] : terms_) {
      if (load->field.uses_time() && sampled != instant) {
        values = assembly_.forcing(*load, instant.time);
        sampled = instant;
      }
      add_scaled(weight * assembly_.problem().factor(*load, instant), values, sum);
    }
  }

 private:
  struct Term {
    const Load* load = nullptr;
    Vector values;
    std::optional<Instant> sampled;
  };

  const Assembly& assembly_;
  std::vector<Term> terms_;
};

class SteppedSolver : public Solver {
 public:
  SteppedSolver(const Problem& problem, LinearSolverKind kind, Progress progress)
      : problem_(problem),
        kind_(kind),
        progress_(progress ? std::move(progress) : [](Level) {}),
        assembly_(problem),
        right_side_(assembly_),
        right_(assembly_.size()),
        solution_(assembly_.size()) {
    for (const Probe& probe : problem.probes) {
      stencils_.emplace_back(problem, assembly_.body(), probe);
      taps_.push_back(assembly_.taps(stencils_.back()));
    }
    if (!problem.clock) {
      assembly_.require_balance();
      prepare_system(0, 1);
      return;
    }
    state_ = assembly_.sample(problem.initial, problem.clock->start);
    prepare_step(problem.clock->theta(0));
  }

  bool jumps() const override { return false; }

  Statistics snapshot(Instant instant, std::span<double> values) override {
    advance_to(instant);
    if (problem_.is_initial(instant)) return initial_snapshot(problem_, assembly_.body(), values);
    assembly_.scatter(state_, values);
    const Statistics statistics =
        SnapshotFinisher(problem_, assembly_.body(), instant, values).finish_all();
    if (theta_ == 0.5 && !report_.ringing &&
        rings_above(visible_ringing * std::max(-statistics.minimum, statistics.maximum))) {
      report_.ringing = instant;
    }
    return statistics;
  }

  void probe(Instant instant, std::span<double> values) override {
    advance_to(instant);
    const bool initial = problem_.is_initial(instant);
    for (std::size_t p = 0; p < stencils_.size(); ++p) {
      values[p] = initial ? stencils_[p].initial_value() : stencils_[p].known_part(instant);
      if (initial) continue;
      for (const Tap& tap : taps_[p]) values[p] += tap.weight * state_[tap.index];
      if (!std::isfinite(values[p])) throw_overflow(problem_, instant);
    }
  }

  SolverReport report() const override { return report_; }

 private:
  void prepare_system(double shift, double factor) {
    system_.emplace(assembly_, shift, factor, kind_, [this] { progress_(level_); });
    report_.route = system_->name();
  }

  void prepare_step(double theta) {
    theta_ = theta;
    if (theta > 0) return prepare_system(problem_.capacity, theta * problem_.clock->dt);
    explicit_matrix_ = assembly_.matrix(0, problem_.clock->dt);
    report_.route = "explicit steps";
  }

  void advance_to(Instant instant) {
    if (!problem_.clock) return solve_steady();
    if (instant.level < level_) throw std::logic_error("stepping cannot go back in time");
    const Clock& clock = *problem_.clock;
    while (level_ < instant.level) {
      if (clock.theta(level_) != theta_) prepare_step(clock.theta(level_));
      step(clock.at(level_), clock.at(level_ + 1), state_);
      ++level_;
      if (std::isinf(largest_magnitude(state_))) throw_overflow(problem_, clock.at(level_));
      progress_(level_);
    }
  }

  void solve_steady() {
    if (!state_.empty()) return;
    right_side_.add(1, {}, right_);
    state_.resize(assembly_.size());
    system_->solve(right_, state_);
    ++report_.solves;
  }

  void step(Instant from, Instant to, Vector& u) {
    const double dt = problem_.clock->dt;
    const double m = problem_.capacity;
    const Index size = assembly_.size();
    if (theta_ == 0) {
      explicit_matrix_.multiply(u, right_);
      for (Index i = 0; i < size; ++i) right_[i] /= -assembly_.weights()[i];
      right_side_.add(dt, from, right_);
      return add_scaled(1 / m, right_, u);
    }
    for (Index i = 0; i < size; ++i) right_[i] = m * u[i];
    right_side_.add(theta_ * dt * (1 - theta_), from, right_);
    right_side_.add(theta_ * dt * theta_, to, right_);
    ++report_.solves;
    if (theta_ == 1) return system_->solve(right_, u);
    system_->solve(right_, solution_);
    for (Index i = 0; i < size; ++i) u[i] = 2 * solution_[i] - u[i];
  }

  /// Takes two trial steps with the data frozen. Where they go opposite ways, the state swings.
  bool rings_above(double visible) {
    const Instant now = problem_.clock->at(level_);
    Vector next = state_;
    step(now, now, next);
    Vector change = next;
    add_scaled(-1, state_, change);
    if (largest_magnitude(change) <= 2 * visible) return false;
    Vector last = next;
    step(now, now, last);
    for (Index i = 0; i < assembly_.size(); ++i) {
      const double back = change[i] > 0 ? next[i] - last[i] : last[i] - next[i];
      if (std::min(std::abs(change[i]), back) > 2 * visible) return true;
    }
    return false;
  }

  const Problem& problem_;
  LinearSolverKind kind_;
  Progress progress_;
  Assembly assembly_;
  RightSide right_side_;
  std::vector<ProbeStencil> stencils_;
  std::vector<std::vector<Tap>> taps_;
  double theta_ = 1;
  std::optional<ShiftedSystem> system_;
  SparseMatrix explicit_matrix_;  ///< W dt B
  Level level_ = 0;
  Vector state_;
  Vector right_;
  Vector solution_;  ///< Crank-Nicolson's last v: the next one's guess, as it does not ring
  SolverReport report_;
};

/// The points within `degree` steps of one point: the entries in a row of P(A).
double row_entries(int rank, int degree) {
  double entries = 0;
  double term = 1;
  for (int k = 0; k <= std::min(rank, degree); ++k) {
    entries += term;
    term *= 2.0 * (rank - k) * (degree - k) / ((k + 1) * (k + 1));
  }
  return entries;
}

}  // namespace

LinearSolverKind default_linear_solver(const Problem& problem) {
  constexpr double largest_factor = 2.5e8;  // entries: 2 GB
  const bool fits = problem.grid.rank() == 1 ||
                    factor_entries(problem.grid, problem.polynomial.degree()) <= largest_factor;
  return fits ? LinearSolverKind::cholesky : LinearSolverKind::conjugate_gradients;
}

std::unique_ptr<Solver> make_stepped_solver(const Problem& problem, LinearSolverKind linear_solver,
                                            Progress progress) {
  if (problem.clock && !problem.clock->has_levels()) {
    throw InputError("time.scheme",
                     "\"exact\" has no steps to take; use --method modal, or choose "
                     "\"backward-euler\" or \"crank-nicolson\" with a time.dt");
  }
  return std::make_unique<SteppedSolver>(problem, linear_solver, std::move(progress));
}

double stepped_memory(const Problem& problem, LinearSolverKind linear_solver) {
  const int rank = problem.grid.rank();
  const int degree = problem.polynomial.degree();
  const auto size = static_cast<double>(problem.grid.points().size());
  // In words of 8 bytes. An entry takes two, and a matrix is held twice while it grows or is
  // copied.
  const double matrices = 4 * (row_entries(rank, 1) + std::min(size, row_entries(rank, degree)));
  const double vectors = 16.0 + problem.loads().size();
  const bool factorises = linear_solver == LinearSolverKind::cholesky &&
                          (!problem.clock || problem.clock->theta(0) > 0);
  return 8 * (size * (matrices + vectors) +
              (factorises ? 2 * factor_entries(problem.grid, degree) : 0));
}

}  // namespace modejump
