#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/krylov/krylov.hpp"
#include "solvers/krylov/matrix_function.hpp"
#include "solvers/krylov/state_terms.hpp"
#include "solvers/time/crossing/crossing.hpp"

namespace modejump {
namespace {

/// Few instants that span all these.
std::vector<Instant> landmarks(const Problem& problem, std::span<const Instant> instants) {
  const auto elapsed = [&](Instant instant) { return instant.time - problem.clock->start; };
  std::vector<Instant> kept;
  for (const Instant instant : instants) {
    if (problem.is_initial(instant)) continue;
    if (kept.empty() || elapsed(instant) >= 3 * elapsed(kept.back()) || instant == instants.back())
      kept.push_back(instant);
  }
  return kept;
}

bool has_tables(const Problem& problem) {
  const auto loads = problem.loads();
  return std::any_of(loads.begin(), loads.end(), [](const Load* load) {
    return std::holds_alternative<TableSchedule>(load->schedule);
  });
}

class KrylovSolver : public Solver {
 public:
  KrylovSolver(std::shared_ptr<const Model> model, Progress progress,
               std::span<const Instant> instants)
      : model_(std::move(model)),
        problem_(model_->problem()),
        resolvent_(*model_,
                   progress ? Poll([progress = std::move(progress)] { progress(0); }) : Poll()),
        function_(resolvent_, state_terms(resolvent_)) {
    prepare(instants);
  }

  bool jumps() const override { return true; }

  Statistics snapshot(Instant instant, std::span<double> values) override {
    if (problem_.is_initial(instant)) return initial_snapshot(model_->body(), values);
    model_->to_points(function_.state(instant, values), values);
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

  /// A projection holds for the times that it was made for, so the search takes a window at a time.
  Crossing first_crossing(int probe, Threshold threshold, Instant last) override {
    constexpr double widening = 30;
    const Clock& clock = *problem_.clock;
    const auto after = [&](double time) {
      if (!clock.has_levels()) return Instant{0, clock.start + time};
      return clock.at(std::max<Level>(1, std::llround(time / clock.dt)));
    };
    // Before the stiffest mode has moved, nothing has happened.
    double time = last.time - clock.start;
    int windows = 1;
    for (; windows < 6 && time * resolvent_.highest() > 1 && time > clock.dt; ++windows)
      time /= widening;
    for (Instant from = clock.first(); windows > 0; --windows, time *= widening) {
      const Instant to = windows == 1 ? last : after(time);
      if (!(from < to)) continue;
      const Crossing crossing = search_window(probe, threshold, from, to);
      if (crossing.first || crossing.abandoned) return crossing;
      from = to;
    }
    return {};
  }

  SolverReport report() const override {
    return {
        .solves = resolvent_.solves(), .error_estimate = function_.error(), .ringing = ringing_};
  }

 private:
  /// Builds the spaces for all the instants to come, which takes fewer solves than one by one.
  void prepare(std::span<const Instant> instants) {
    if (!has_tables(problem_)) {
      if (model_->iterates()) function_.prepare(landmarks(problem_, instants));
      return;
    }
    // The last instant remembers all the rows, so its poles serve the others too.
    if (instants.empty() || resolvent_.lowest() < 0) return;
    Vector values(problem_.probes.size());
    try {
      probe(instants.back(), values);
    } catch (const LostInRounding&) {
      return;  // it will be thrown again, after the instants that can be had
    }
  }

  Crossing search_window(int probe, Threshold threshold, Instant from, Instant to) {
    std::vector<Instant> instants{to};
    if (!problem_.is_initial(from)) instants.push_back(from);
    for (const Projection& projection : function_.projections()) {
      const auto* table = std::get_if<TableSchedule>(projection.term().schedule);
      if (const auto instant = table != nullptr ? just_after_row(*table, to) : std::nullopt) {
        instants.push_back(*instant);
      }
    }
    Vector sums(model_->stencils().size());
    Crossing crossing;
    // Converging at a crossing may move it.
    for (int round = 0; round < 4; ++round) {
      const Index solves = resolvent_.solves();
      for (const Instant instant : instants) function_.tap_sums(instant, sums);
      if (round > 0 && solves == resolvent_.solves()) break;
      ProbeSeries series = model_->stencils()[probe].known_series();
      series.push_back({nullptr, {0}, {function_.constant_tap(probe)}});
      for (Projection& projection : function_.projections())
        series.push_back(projection.series(probe));
      crossing = find_crossing(*problem_.clock, series, threshold, from, to,
                               [this](Level) { resolvent_.poll(); });
      if (crossing.first) instants.push_back(*crossing.first);
    }
    return crossing;
  }

  /// Soon after the last row before `instant`, when the response has its finest features.
  std::optional<Instant> just_after_row(const TableSchedule& table, Instant instant) const {
    const Clock& clock = *problem_.clock;
    double shortest = HUGE_VAL;
    for (std::size_t row = 1; row < table.times.size(); ++row) {
      if (table.times[row] > table.times[row - 1])
        shortest = std::min(shortest, table.times[row] - table.times[row - 1]);
    }
    for (int tries = 0; tries < 2 && clock.first() < instant; ++tries) {
      const double row = instant.time - static_cast<double>(table.locate(clock, instant).since);
      const double time = row + std::min(shortest, instant.time - row) / 10;
      const Instant soon = clock.has_levels()
                               ? clock.at(static_cast<Level>((time - clock.start) / clock.dt) + 1)
                               : Instant{0, time};
      if (row < instant.time && clock.first() < soon && !(instant < soon)) return soon;
      instant = clock.has_levels() ? clock.at(instant.level - 1)
                                   : Instant{0, instant.time - shortest / 2};
    }
    return std::nullopt;
  }

  /// Half of what Crank-Nicolson's sign-changing modes would move in the step after next.
  double swing(Instant instant) {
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

std::unique_ptr<Solver> make_krylov_solver(std::shared_ptr<const Model> model, Progress progress,
                                           std::span<const Instant> instants) {
  return std::make_unique<KrylovSolver>(std::move(model), std::move(progress), instants);
}

ProjectionSize projection_size(const Problem& problem, std::span<const Instant> instants,
                               bool iterates) {
  std::vector<const Schedule*> schedules;
  for (const Load* load : problem.loads()) {
    const auto is_same = [&](const Schedule* other) { return *other == load->schedule; };
    if (std::none_of(schedules.begin(), schedules.end(), is_same))
      schedules.push_back(&load->schedule);
  }
  const bool settles = iterates && std::any_of(schedules.begin(), schedules.end(),
                                               [](auto* own) { return is_constant(*own); });
  const double terms =
      static_cast<double>(schedules.size()) + (problem.initial.is_zero() || settles ? 0 : 1);

  const std::vector<Instant> marks = landmarks(problem, instants);
  double decades = 2;
  if (!marks.empty() && !has_tables(problem)) {
    const double start = problem.clock->start;
    decades = std::min(4.0, std::log10((marks.back().time - start) / (marks.front().time - start)));
  }
  // Each digit takes about as many vectors as the one before.
  const double digits = std::clamp(-std::log10(problem.tolerance), 3.0, 13.0);
  const double vectors = digits * (2.8 + 0.85 * decades);
  return {std::round(decades) + 1, terms * vectors, terms >= many_terms ? terms : 0};
}

}  // namespace modejump
