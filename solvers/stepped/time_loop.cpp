#include "solvers/stepped/time_loop.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "solvers/stepped/explicit_terms.hpp"

#include "solvers/discrete/refinement.hpp"

namespace modejump {
namespace {

class TimeLoop : public Solver {
 public:
  TimeLoop(std::shared_ptr<const Model> model, SystemMaker make_system, Progress progress)
      : problem_(model->problem()),
        model_(std::move(model)),
        make_system_(std::move(make_system)),
        progress_(progress ? std::move(progress) : [](Level) {}),
        right_side_(*model_),
        right_(zero_vector(model_->size())) {
    if (!problem_.clock) {
      report_.sealed_pieces = model_->require_balance();
      prepare_system(0, 1);
      return;
    }
    state_ = model_->sample(problem_.initial, problem_.clock->start);
    if (problem_.is_nonlinear()) terms_.emplace(model_->body());
    prepare_step(problem_.clock->theta(0));
  }

  bool jumps() const override { return !problem_.clock; }

  Statistics snapshot(Instant instant, std::span<double> values) override {
    advance_to(instant);
    if (problem_.is_initial(instant)) return initial_snapshot(model_->body(), values);
    model_->to_points(state_, values);
    const Statistics statistics = SnapshotFinisher(model_->body(), instant, values).finish_all();
    if (theta_ == 0.5 && !terms_ && !report_.ringing &&
        rings_above(visible_ringing * std::max(-statistics.minimum, statistics.maximum))) {
      report_.ringing = instant;
    }
    return statistics;
  }

  void probe(Instant instant, std::span<double> values) override {
    advance_to(instant);
    for (int p = 0; p < std::ssize(values); ++p) values[p] = model_->tap_sum(p, state_);
    model_->finish_probes(instant, values);
  }

  SolverReport report() const override { return report_; }

 private:
  void prepare_system(double shift, double factor) {
    system_.reset();  // never hold two factorisations
    system_ = make_system_(shift, factor, [this] { progress_(level_); });
    report_.linear_solver = system_->name();
  }

  void prepare_step(double theta) {
    theta_ = theta;
    if (theta > 0) prepare_system(1, theta * problem_.clock->dt);
    if (theta == 0.5) midpoint_.resize(model_->size());
  }

  void advance_to(Instant instant) {
    if (!problem_.clock) return solve_steady();
    if (instant.level < level_) throw std::logic_error("stepping cannot go back in time");
    const Clock& clock = *problem_.clock;
    while (level_ < instant.level) {
      if (clock.theta(level_) != theta_) prepare_step(clock.theta(level_));
      step(clock.at(level_), clock.at(level_ + 1), state_);
      ++level_;
      report_.peak = largest_magnitude(state_);
      if (std::isinf(report_.peak)) throw_overflow(problem_.clock, clock.at(level_));
      if (terms_) report_.unstable = terms_->watch(clock.at(level_), state_);
      progress_(level_);
    }
  }

  void solve_steady() {
    if (!state_.empty()) return;
    right_side_.add(1, {}, right_);
    state_ = zero_vector(model_->size());
    solve(state_);
  }

  void solve(Vector& x) {
    system_->solve(right_, x);
    require_accuracy(*system_, problem_.tolerance);
    ++report_.solves;
    if (const auto error = system_->error()) {
      report_.error_estimate = report_.error_estimate.value_or(0) + *error;
    }
  }

  void step(Instant from, Instant to, Vector& u) {
    const double dt = problem_.clock->dt;
    if (theta_ == 0) {
      model_->apply(u, right_);
      right_side_.add(-1, from, right_);
      if (terms_) terms_->add(-1, from.level, u, right_);
      return add_scaled(-dt, right_, u);
    }
    right_ = u;
    right_side_.add(theta_ * dt * (1 - theta_), from, right_);
    right_side_.add(theta_ * dt * theta_, to, right_);
    if (terms_) terms_->add(theta_ * dt, from.level, u, right_);
    if (theta_ == 1) return solve(u);
    solve(midpoint_);
    for (std::size_t i = 0; i < u.size(); ++i) u[i] = 2 * midpoint_[i] - u[i];
  }

  /// Takes two trial steps with the data frozen. Where they go opposite ways, the state swings.
  bool rings_above(double visible) {
    const Instant now = problem_.clock->at(level_);
    Vector trial = state_;
    const auto next_change = [&] {
      Vector change = trial;
      step(now, now, trial);
      add_scaled(-1, trial, change);
      Vector points(problem_.grid.points().size());
      model_->to_points(change, points);
      return points;
    };
    const Vector first = next_change();
    if (largest_magnitude(first) <= 2 * visible) return false;
    const Vector second = next_change();
    for (std::size_t i = 0; i < first.size(); ++i) {
      const double back = first[i] > 0 ? -second[i] : second[i];
      if (std::min(std::abs(first[i]), back) > 2 * visible) return true;
    }
    return false;
  }

  const Problem& problem_;
  std::shared_ptr<const Model> model_;
  SystemMaker make_system_;
  Progress progress_;
  RightSide right_side_;
  std::optional<ExplicitTerms> terms_;
  double theta_ = 1;
  std::unique_ptr<LinearSolver> system_;
  Level level_ = 0;
  Vector state_;
  Vector right_;
  Vector midpoint_;  ///< Crank-Nicolson's last v: the next one's guess, as it does not ring
  SolverReport report_;
};

}  // namespace

std::unique_ptr<Solver> make_time_loop(std::shared_ptr<const Model> model, SystemMaker make_system,
                                       Progress progress) {
  return std::make_unique<TimeLoop>(std::move(model), std::move(make_system), std::move(progress));
}

}  // namespace modejump
