#include <fmt/core.h>

#include <utility>

#include "solvers/nonlinear/evolver.hpp"
#include "solvers/nonlinear/nonlinear.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

class DiagnosingSolver : public Solver {
 public:
  DiagnosingSolver(SeparableProblem view, std::unique_ptr<Solver> solver, Progress progress)
      : view_(std::move(view)), solver_(std::move(solver)), progress_(std::move(progress)) {}

  bool jumps() const override { return false; }
  SolverReport report() const override { return solver_ ? solver_->report() : SolverReport{}; }

  Statistics snapshot(Instant instant, std::span<double> values) override {
    try {
      return solver_->snapshot(instant, values);
    } catch (const Overflow& overflow) {
      explain(overflow);
    }
  }

  void probe(Instant instant, std::span<double> values) override {
    try {
      solver_->probe(instant, values);
    } catch (const Overflow& overflow) {
      explain(overflow);
    }
  }

 private:
  [[noreturn]] void explain(const Overflow& overflow) {
    solver_.reset();
    const Instant failed = view_.clock->at(overflow.level);
    const bool at_pole = dynamic_cast<const PoleCrossed*>(&overflow) != nullptr;
    const std::string symptom = fmt::format(
        "{} at t = {:.10g} (step {})", at_pole ? overflow.what() : "the levels stop being finite",
        failed.time, failed.level);
    Problem problem = view_.body.problem();
    problem.clock = {.scheme = Scheme::adaptive, .start = view_.clock->start};
    SemilinearSystem system(*SeparableProblem::of(problem));
    const auto poll = [&](Level) {
      if (progress_) progress_(failed.level);
    };
    try {
      make_adaptive(system, 1e-5, poll)->at({0, failed.time});
    } catch (const RunError& error) {
      throw RunError(
          fmt::format("{}, and shorter steps would not help: {}", symptom, error.what()));
    }
    throw RunError(fmt::format(
        "time.dt = {} is unstable for the nonlinear terms, which are explicit: {}, although the "
        "solution stays finite; use a smaller dt, or the \"adaptive\" scheme",
        view_.clock->dt, symptom));
  }

  SeparableProblem view_;
  std::unique_ptr<Solver> solver_;
  Progress progress_;
};

}  // namespace

std::unique_ptr<Solver> with_diagnosis(const SeparableProblem& problem,
                                       std::unique_ptr<Solver> solver, Progress progress) {
  return std::make_unique<DiagnosingSolver>(problem, std::move(solver), std::move(progress));
}

}  // namespace modejump
