#include "engine/run/findings.hpp"

#include <fmt/core.h>

#include "engine/run/load_findings.hpp"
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
  report_loads(job, body);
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
  if (report.unstable) {
    job.warn(fmt::format(
        "time.dt = {} is unstable or too long for the nonlinear terms, which are explicit: by step "
        "{} (t = {:.10g}) the levels swing or leap from one to the next and do not settle. Use a "
        "smaller dt{}, or the \"adaptive\" scheme",
        problem.clock->dt, report.unstable->level, report.unstable->time,
        problem.clock->scheme == Scheme::crank_nicolson
            ? ", time.damped_steps if rough data make Crank-Nicolson ring"
            : ""));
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
