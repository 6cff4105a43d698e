#include <fmt/core.h>

#include "engine/commands/commands.hpp"
#include "engine/run/findings.hpp"
#include "engine/run/plan.hpp"
#include "engine/system/resources.hpp"
#include "solvers/problem/ranks.hpp"
#include "solvers/time/response.hpp"

namespace modejump {
namespace {

/// Meets the faults that only show in a field's values, as a run would.
void sample_data(const Body& body) {
  const Problem& problem = body.problem();
  const double start = problem.clock ? problem.clock->start : 0;
  const auto sample = [&](const Field& field) {
    if (field.constant()) return;
    Array values(problem.grid.slab().size());
    body.sample_unknowns(field, start, values);
  };
  if (problem.clock || problem.is_nonlinear()) sample(problem.initial);
  for (const AppliedLoad& load : body.loads()) {
    if (load.role == AppliedLoad::Role::source) {
      sample(load.field);
    } else if (!load.field.constant()) {
      for (const Facets& facets : body.shape().facets(load.boundary))
        facets.sample(load.field, start);
    }
  }
}

bool fits_on_all_ranks(double bytes) {
  return ranks::reduce(memory_shortage(bytes) ? 0 : 1, ranks::Reduction::minimum) > 0;
}

void warn_of_possible_ringing(const Job& job, const Route& route) {
  const Problem& problem = job.input.problem;
  if (!problem.clock || problem.clock->scheme != Scheme::crank_nicolson) return;
  const double rate = route.bounds().highest;
  if (rate * problem.clock->dt <= 2) return;
  for (const Instant instant : job.input.snapshots) {
    if (instant.level <= problem.clock->damped_steps) continue;
    const double left = std::abs(free_response(*problem.clock, rate, instant));
    if (left <= visible_ringing) return;
    return job.warn(fmt::format(
        "Crank-Nicolson leaves {:.0f}% of the stiffest mode at step {}, so rough data would ring; "
        "time.damped_steps prevents that",
        100 * left, instant.level));
  }
}

}  // namespace

void check(const Job& job) {
  const Request& request = job.request;
  const Problem& problem = job.input.problem;
  Summary& summary = job.summary;
  summary.ranks = std::max(request.planned_ranks, ranks::count());
  const RouteOptions options{request.method, request.linear_solver, summary.ranks,
                             job.input.instants()};
  std::optional<Body> body;
  if (fits_on_all_ranks(sampling_memory(problem))) body.emplace(problem);
  const Method method(body ? Route(*body, options) : Route::unsampled(problem, options));
  const Route& route = method.route();
  const Plan plan(job.input, std::array{&method}, summary.ranks);
  const ResultPaths paths(request.output_or_default());
  paths.require_safe(job.input.input_files);

  // The case may be meant for a larger machine, so a shortage here is only a warning.
  const double memory = plan.memory * summary.ranks / ranks::count();
  const bool fits = fits_on_all_ranks(memory) && body;
  summary.unknowns = body ? body->shape().unknowns() : problem.grid.unknowns().size();
  if (fits || route.knows_bounds()) {
    route.require_solvable();
    warn_of_possible_ringing(job, route);
  }
  if (fits) {
    report_body(job, *body);
    sample_data(*body);
    warn_of_sealed_pieces(job, route.rehearse());
  }
  const auto shortage = memory_shortage(memory);
  if (shortage && summary.ranks == ranks::count()) job.warn(*shortage);
  if (const auto disk = disk_shortage(paths.result, plan.file)) job.warn(*disk);
  for (const std::string& warning : route.slowness_warnings(true)) job.warn(warning);

  summary.readings = job.input.readings;
  summary.output = paths.result;
  summary.methods = {{{route.name()}, {method.name()}}};
  summary.forecast = {job.input.snapshots.size(), plan.memory, plan.file};
}

}  // namespace modejump
