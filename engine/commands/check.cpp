#include <fmt/core.h>

#include "engine/commands/commands.hpp"
#include "engine/run/plan.hpp"
#include "engine/system/resources.hpp"
#include "solvers/modal/advice.hpp"
#include "solvers/modal/modal.hpp"
#include "solvers/problem/probe_stencil.hpp"
#include "solvers/problem/ranks.hpp"
#include "solvers/time/response.hpp"

namespace modejump {
namespace {

/// Meets the faults that only show in a field's values, as a run would.
void sample_data(const Problem& problem, const Body& body, const SpectrumBounds& bounds) {
  const double start = problem.clock ? problem.clock->start : 0;
  const Grid& grid = problem.grid;
  const auto sample = [&](const Field& field) {
    if (field.constant()) return;
    Array values(grid.slab().size());
    sample_unknowns(field, grid, body, start, values);
  };
  if (problem.clock) sample(problem.initial);
  for (const Load& source : problem.sources) sample(source.field);
  for (const Face face : problem.faces_with_data()) {
    const Patch patch = Patch::on_face(grid, grid.slab(), face);
    Array values(patch.box.size());
    problem.data(face).field.sample(patch, start, values);
  }
  for (const Probe& probe : problem.probes) std::ignore = ProbeStencil(problem, body, probe);
  // The set-up tests the balance of a singular problem.
  if (!problem.clock && bounds.singular && problem.separable()) make_modal_solver(problem);
}

void warn_of_possible_ringing(const Job& job, const SpectrumBounds& bounds) {
  const Problem& problem = job.input.problem;
  if (!problem.clock || problem.clock->scheme != Scheme::crank_nicolson) return;
  const double rate = bounds.highest / problem.capacity;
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
  const Method method(problem, request.method, request.linear_solver, summary.ranks);
  const Plan plan(job.input, std::array{&method}, summary.ranks);
  const ResultPaths paths(request.output_or_default());
  paths.require_safe(job.input.input_files);
  const SpectrumBounds bounds = spectrum_bounds(problem);
  require_solvable(problem, bounds);

  // The case may be meant for a larger machine, so a shortage here is only a warning.
  const bool elsewhere = summary.ranks > ranks::count();
  const auto shortage = memory_shortage(plan.memory * summary.ranks / ranks::count());
  const bool fits = ranks::reduce(shortage ? 0 : 1, ranks::Reduction::minimum) > 0;
  const Body body = fits ? sample_body(problem) : Body{};
  if (fits) sample_data(problem, body, bounds);
  if (shortage && !elsewhere) job.warn(*shortage);
  if (const auto disk = disk_shortage(paths.result, plan.file)) job.warn(*disk);

  if (request.method == MethodKind::modal) {
    for (const std::string& warning : slowness_warnings(problem)) job.warn(warning);
    for (int a = 0; a < problem.grid.rank() && !problem.mask; ++a) {
      if (const auto cells = faster_cell_count(problem.grid, a)) {
        job.warn(fmt::format("{} cells along {} transform slowly; {} would be faster",
                             problem.grid.axes[a].cells, axis_name(a), *cells));
      }
    }
  }
  warn_of_possible_ringing(job, bounds);

  summary.unknowns = count_unknowns(problem.grid, body);
  summary.readings = job.input.readings;
  summary.output = paths.result;
  summary.methods = {{{method.planned_route()}, {method.name()}}};
  summary.forecast = {job.input.snapshots.size(), plan.memory, plan.file};
}

}  // namespace modejump
