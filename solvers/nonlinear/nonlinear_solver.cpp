#include <utility>

#include "solvers/modal/probe_shape.hpp"
#include "solvers/nonlinear/evolver.hpp"
#include "solvers/nonlinear/integrator.hpp"
#include "solvers/nonlinear/jacobian.hpp"
#include "solvers/nonlinear/nonlinear.hpp"

namespace modejump {
namespace {

class NonlinearSolver : public Solver {
 public:
  NonlinearSolver(const SeparableProblem& view, Progress progress)
      : system_(view), problem_(system_.problem()) {
    for (int p = 0; p < std::ssize(problem_.probes); ++p) {
      shapes_.emplace_back(system_.transform(), stencils_.emplace_back(view.body, p));
    }
    if (!progress) progress = [](Level) {};
    evolver_ = !problem_.clock          ? make_newton(system_, progress)
               : problem_.is_adaptive() ? make_adaptive(system_, problem_.tolerance, progress)
                                        : make_levels(system_, progress);
  }

  bool jumps() const override { return !problem_.clock; }

  Instant step_beyond(Instant after, Instant limit) override {
    return evolver_->step_beyond(after, limit);
  }

  Statistics snapshot(Instant instant, std::span<double> values) override {
    const Body& body = system_.separable().body;
    if (problem_.is_initial(instant)) return initial_snapshot(body, values);
    const Transform& transform = system_.transform();
    system_.modes().combine(1, evolver_->at(instant), 0, transform.staging(values));
    SnapshotFinisher finisher(body, instant, values);
    transform.synthesise_staged(values, &finisher);
    return finisher.statistics();
  }

  void probe(Instant instant, std::span<double> values) override {
    const double* u = evolver_->at(instant).data();
    for (std::size_t p = 0; p < values.size(); ++p) {
      values[p] = 0;
      if (problem_.probes[p].integrand) continue;
      values[p] = problem_.is_initial(instant)
                      ? stencils_[p].initial_value()
                      : ranks::reduce(shapes_[p].read(u), ranks::Reduction::sum) +
                            stencils_[p].known_part(instant);
      if (!std::isfinite(values[p])) throw_overflow(problem_.clock, instant);
    }
  }

  SolverReport report() const override { return evolver_->report(); }

 private:
  SemilinearSystem system_;
  const Problem& problem_;
  std::vector<ProbeStencil> stencils_;
  std::vector<ProbeShape> shapes_;
  std::unique_ptr<Evolver> evolver_;
};

}  // namespace

std::unique_ptr<Solver> make_nonlinear_solver(const SeparableProblem& problem, Progress progress) {
  return std::make_unique<NonlinearSolver>(problem, std::move(progress));
}

double nonlinear_memory(const SeparableProblem& problem, int ranks) {
  const Problem& given = problem.body.problem();
  double fields = level_fields;
  if (!given.clock) fields = 4 + newton_restart + Jacobian::fields(given);
  if (given.is_adaptive()) {
    fields = given.is_nonlinear() ? backward_difference_fields(given) : exponential_fields;
  }
  fields += SemilinearSystem::fields(problem);
  return Transform::memory(problem.grid, ranks) +
         sizeof(double) * fields * ranks::largest_share(problem.grid.points(), ranks);
}

}  // namespace modejump
