#include <algorithm>
#include <utility>

#include "solvers/krylov/krylov.hpp"
#include "solvers/krylov/matrix_function.hpp"

namespace modejump {
namespace {

class KrylovSolver : public Solver {
 public:
  KrylovSolver(std::shared_ptr<const Model> model, Progress progress)
      : model_(std::move(model)),
        problem_(model_->problem()),
        resolvent_(*model_,
                   progress ? Poll([progress = std::move(progress)] { progress(0); }) : Poll()),
        function_(resolvent_, terms()) {}

  bool jumps() const override { return true; }

  Statistics snapshot(Instant instant, std::span<double> values) override {
    if (problem_.is_initial(instant)) return initial_snapshot(model_->body(), values);
    model_->to_points(function_.state(instant), values);
    const Statistics statistics = SnapshotFinisher(model_->body(), instant, values).finish_all();
    if (problem_.clock->theta(instant.level - 1) == 0.5 && (!ringing_ || instant < *ringing_) &&
        swing(instant) > visible_ringing * std::max(-statistics.minimum, statistics.maximum)) {
      ringing_ = instant;
    }
    return statistics;
  }

  void probe(Instant instant, std::span<double> values) override {
    if (values.empty()) return;
    if (!problem_.is_initial(instant)) function_.tap_sums(instant, values);
    model_->finish_probes(instant, values);
  }

  SolverReport report() const override {
    return {
        .solves = resolvent_.solves(), .error_estimate = function_.error(), .ringing = ringing_};
  }

 private:
  std::vector<MatrixTerm> terms() {
    std::vector<MatrixTerm> all;
    all.push_back(free_term(resolvent_, model_->sample(problem_.initial, problem_.clock->start)));
    for (RightSide::Term& term : RightSide(*model_).release()) {
      all.push_back(forced_term(resolvent_, std::move(term.values), term.load->schedule()));
    }
    return all;
  }

  /// Half of what Crank-Nicolson's sign-changing modes would move in the step after next.
  double swing(Instant instant) const {
    Vector sum(model_->size());
    for (const Projection& projection : function_.projections()) {
      const Schedule* schedule = projection.term().schedule;
      const double factor = schedule == nullptr ? 0 : problem_.factor(*schedule, instant);
      const auto swinging = [&](double rate, double now, double data) {
        const double z = rate * problem_.clock->dt;
        return z <= 2 ? 0 : (now - factor * data / rate) * (z - 2) / (z + 2) * z / (z + 2);
      };
      projection.add_filtered(swinging, sum);
    }
    Vector points(problem_.grid.points().size());
    model_->to_points(sum, points);
    return largest_magnitude(points);
  }

  std::shared_ptr<const Model> model_;
  const Problem& problem_;
  Resolvent resolvent_;
  MatrixFunction function_;
  std::optional<Instant> ringing_;
};

}  // namespace

std::unique_ptr<Solver> make_krylov_solver(std::shared_ptr<const Model> model, Progress progress) {
  return std::make_unique<KrylovSolver>(std::move(model), std::move(progress));
}

ProjectionSize projection_size(const Problem& problem) {
  std::vector<const Schedule*> schedules;
  for (const Load* load : problem.loads()) {
    const auto is_same = [&](const Schedule* other) { return *other == load->schedule; };
    if (std::none_of(schedules.begin(), schedules.end(), is_same))
      schedules.push_back(&load->schedule);
  }
  const double terms = static_cast<double>(schedules.size()) + (problem.initial.is_zero() ? 0 : 1);
  // Crank-Nicolson must resolve both ends of the spectrum.
  const bool wide = problem.clock->scheme == Scheme::crank_nicolson;
  return {wide ? 6.0 : 4.0, terms * (wide ? 120 : 70)};
}

}  // namespace modejump
