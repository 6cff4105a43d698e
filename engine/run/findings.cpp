#include "engine/run/findings.hpp"

#include <fmt/core.h>

#include "solvers/discrete/laplacian.hpp"

namespace modejump {

double sampling_memory(const Problem& problem) {
  // Each byte or number that is kept is first sampled as a number.
  return 5 * Body::memory(problem);
}

void report_body(const Job& job, const Body& body) {
  if (job.input.output.laplacian) require_laplacian(body);
  for (const auto& [key, text] : body.remarks()) {
    job.warn(fmt::format("{}: {}: {}", job.input.locate(key), key, text));
  }
  job.summary.unknowns = body.shape().unknowns();
  const auto& clock = body.problem().clock;
  // A scheme may never sample a field at the start.
  const double time = clock ? clock->at(1).time : 0;
  const AppliedLoad* previous = nullptr;
  for (const AppliedLoad& load : body.loads()) {
    if (load.role == AppliedLoad::Role::value) continue;
    std::string name = load.given->key;
    if (load.boundary >= 0) {
      const Boundary& boundary = body.shape().boundaries()[load.boundary];
      if (boundary.kind == WallKind::clamped) continue;
      if (!boundary.name.empty()) name = boundary.name;
    }
    // An expression in t may have become several terms.
    if (previous == nullptr || previous->given->key != load.given->key ||
        previous->boundary != load.boundary) {
      job.summary.loads.push_back({name, 0});
    }
    job.summary.loads.back().power += body.power(load, time);
    previous = &load;
  }
}

void warn_of_accuracy(const Job& job, const SolverReport& report) {
  const Problem& problem = job.input.problem;
  if (report.ringing) {
    job.warn(fmt::format(
        "Crank-Nicolson rings visibly at step {} (t = {:.10g}): stiff modes change sign at every "
        "step instead of decaying. This is the scheme's true result; {} time.damped_steps, or "
        "use a smaller dt",
        report.ringing->level, report.ringing->time,
        problem.clock->damped_steps == 0 ? "set" : "raise"));
  }
  if (report.error_estimate > problem.tolerance && !problem.must_march()) {
    job.warn(fmt::format(
        "at some time the loads nearly cancel, or little but ringing is left, and "
        "rounding leaves an error of about {:.0e} of the solution there; each load's own "
        "effect meets solver.tolerance",
        *report.error_estimate));
  }
}

void warn_of_sealed_pieces(const Job& job, const SolverReport& report) {
  job.summary.sealed_pieces = report.sealed_pieces;
  if (report.sealed_pieces == 0) return;
  const bool one = report.sealed_pieces == 1;
  job.warn(fmt::format(
      "{} sealed {} of the body {} no surface that sets a level, so {} the mean value 0, which "
      "counts in the minimum, maximum and mean; make {} a void if that matters",
      report.sealed_pieces, one ? "piece" : "pieces", one ? "touches" : "touch",
      one ? "it has" : "each has", one ? "it" : "them"));
}

}  // namespace modejump
