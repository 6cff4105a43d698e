#include <cmath>

#include "solvers/modal/evolution.hpp"
#include "solvers/modal/live/live_route.hpp"
#include "solvers/modal/modal.hpp"
#include "solvers/modal/probes.hpp"
#include "solvers/modal/ringing.hpp"
#include "solvers/problem/ranks.hpp"
#include "solvers/time/crossing/crossing.hpp"

namespace modejump {
namespace {

class ModalSolver : public Solver {
 public:
  ModalSolver(SeparableProblem view, const Progress& progress, ModalOptions options,
              std::span<const Instant> instants)
      : problem_(std::move(view)),
        options_(options),
        progress_(progress),
        transform_(problem_.grid),
        state_(problem_, transform_, progress) {
    const SeparableProblem& problem = problem_;
    const Spectrum& spectrum =
        state_.stack_modes ? state_.stack_modes->rates() : transform_.spectrum();
    if (problem.clock && (!state_.scheduled.empty() || !problem.body.problem().probes.empty())) {
      rule_.emplace(problem, spectrum);
    }
    for (const ScheduledForcing& term : state_.scheduled) {
      responses_.emplace_back(*problem.clock, *term.schedule, rule_->rates(), progress);
    }
    probes_.emplace(problem, transform_, state_, rule_ ? &*rule_ : nullptr, instants);
    if (problem.clock && problem.clock->scheme == Scheme::crank_nicolson) {
      ringing_.emplace(problem, spectrum, state_);
    }
    if (options.drop_dead_modes && LiveRoute::suits(problem))
      live_.emplace(problem, transform_, state_);
  }

  bool jumps() const override { return !state_.marcher; }

  Statistics snapshot(Instant instant, std::span<double> values) override {
    if (problem_.is_initial(instant) && options_.resample_initial) {
      return initial_snapshot(problem_.body, values);
    }
    SnapshotFinisher finisher(problem_.body, instant, values);
    if (live_ && live_->build(instant, values, finisher)) {
      ++from_live_modes_;
    } else {
      transform_all_modes(instant, values, finisher);
    }
    const Statistics statistics = finisher.statistics();
    watch_ringing(instant, std::max(-statistics.minimum, statistics.maximum));
    return statistics;
  }

  void probe(Instant instant, std::span<double> values) override {
    probes_->sample(instant, responses_, values);
  }

  Crossing first_crossing(int probe, Threshold threshold, Instant last) override {
    const Clock& clock = *problem_.clock;
    return find_crossing(clock, probes_->series(probe), threshold, clock.first(), last, progress_);
  }

  SolverReport report() const override {
    return {.live_modes = from_live_modes_ > 0, .ringing = first_ringing_};
  }

 private:
  void transform_all_modes(Instant instant, std::span<double> values, SnapshotFinisher& finisher) {
    const Evolution evolution = evolution_to(problem_, instant);
    const double* initial = state_.initial.data();
    const double* constant = state_.constant.data();
    if (!problem_.stack && state_.scheduled.empty() && !state_.marcher)
      return transform_.synthesise(evolution, initial, constant, values, finisher);

    // Marching transforms too, so it has to finish before the staging array is filled.
    const Array* marched = state_.marcher ? &state_.marcher->at(instant.level) : nullptr;
    const Spectrum& spectrum = transform_.spectrum();
    double* sum = transform_.staging(values);
    if (problem_.stack) {
      evolve_stack(instant, sum);
    } else {
      evolve_modes(spectrum, evolution, initial, constant, sum);
      for (std::size_t term = 0; term < responses_.size(); ++term) {
        rule_->add_product(responses_[term].at(instant), 1 / problem_.capacity,
                           state_.scheduled[term].coefficients.data(), sum);
      }
    }
    if (marched != nullptr) {
      spectrum.for_each_row([&](const ModeRow& row) {
        for (Index i = row.offset; i < row.offset + row.count; ++i) sum[i] += (*marched)[i];
      });
    }
    transform_.synthesise_staged(values, &finisher);
  }

  void evolve_stack(Instant instant, double* out) {
    if (!problem_.clock) {
      const double* solution = state_.constant.data();
      return transform_.spectrum().for_each_row([&](const ModeRow& row) {
        for (Index i = row.offset; i < row.offset + row.count; ++i)
          out[i] = solution == nullptr ? 0 : solution[i];
      });
    }
    const StackModes& stack = *state_.stack_modes;
    const std::vector<double> ones(stack.size(), 1);
    std::vector<double> at_rates(state_.terms() * stack.size());
    for (Index term = 0; term < state_.terms(); ++term) {
      double* own = at_rates.data() + term * stack.size();
      if (const Index k = term - ModalState::first_scheduled; k >= 0) {
        rule_->add_product(responses_[k].at(instant), 1, ones.data(), own);
      } else {
        unit_response(problem_, instant, stack.rate_list(), term == 1, own);
      }
    }
    stack.respond(state_.layered, at_rates.data(), out);
  }

  void watch_ringing(Instant instant, double largest) {
    if (ringing_ && !first_ringing_ && ringing_->amplitude(instant) > visible_ringing * largest) {
      first_ringing_ = instant;
    }
  }

  const SeparableProblem problem_;
  ModalOptions options_;
  Progress progress_;
  Transform transform_;
  ModalState state_;
  std::optional<RateRule> rule_;
  std::vector<ForcedResponse> responses_;
  std::optional<ModalProbes> probes_;
  std::optional<Ringing> ringing_;
  std::optional<LiveRoute> live_;
  std::optional<Instant> first_ringing_;
  Index from_live_modes_ = 0;
};

/// How much of a field a stack keeps of a term: a few layers for each load that is uniform before
/// it is confined, and one for each on the stack's own walls.
double layered_share(const Stack& stack, const ForcingTerm& term) {
  double layers = 0;
  for (const auto* loads : {&term.sources, &term.walls}) {
    for (const ModalLoad* load : *loads) {
      const bool own_wall = load->face && load->face->axis == stack.axis;
      layers += own_wall || load->applied->given->field.constant() ? 1 : stack.size();
    }
  }
  return std::min(1.0, layers / stack.size());
}

}  // namespace

std::unique_ptr<Solver> make_modal_solver(const SeparableProblem& problem, const Progress& progress,
                                          ModalOptions options, std::span<const Instant> instants) {
  return std::make_unique<ModalSolver>(problem, progress, options, instants);
}

double modal_memory(const SeparableProblem& problem, int ranks) {
  const Grid& grid = problem.grid;
  const Index share = ranks::largest_share(grid.points(), ranks);
  const bool layered = problem.stack && problem.clock;
  const bool has_initial = layered ? !problem.initial().constant() : !problem.initial().is_zero();
  double fields = problem.clock && has_initial ? 1 : 0;
  int passing = 0;  // while sources are summed
  const auto terms = forcing_terms(problem);
  for (const ForcingTerm& term : terms) {
    fields += term.schedule == nullptr ? 2 : layered ? layered_share(*problem.stack, term) : 1;
    if (term.sources.size() > 1 && term.schedule == nullptr) passing = 1;
  }
  double bytes = Transform::memory(grid, ranks);
  if (problem.clock) {
    // On a rule's nodes, each term has weights for every probe, and a table its earlier states.
    constexpr double nodes = 700;
    bytes += sizeof(double) * nodes * terms.size() * (problem.body.problem().probes.size() + 48.0);
  }
  if (problem.stack) bytes += 11.0 * sizeof(double) * problem.stack->size();
  if (layered) bytes += StackModes::memory(grid, problem.stack->axis, ranks);
  if (LiveRoute::suits(problem)) {
    fields += terms.empty() ? 0 : 1;
    bytes += Expansion::memory(grid);
  }
  return bytes + sizeof(double) * static_cast<double>(share) * (fields + passing);
}

}  // namespace modejump
