#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "engine/commands/commands.hpp"
#include "engine/run/findings.hpp"
#include "engine/run/stopwatch.hpp"
#include "engine/system/resources.hpp"
#include "io/output/inverse_file.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

constexpr Index largest_full_inverse = 20'000;  // 3.2 GB

/// The problem without its data, and without its clock unless steps are asked for.
Problem operator_of(Problem problem, const Request& request) {
  if (!request.step) problem.clock.reset();
  problem.sources.clear();
  problem.probes.clear();
  const auto clear = [](Surface& surface) {
    surface = {.transfer = surface.transfer, .key = surface.key};
  };
  for (auto& sides : problem.walls) std::for_each(sides.begin(), sides.end(), clear);
  for (Region& region : problem.regions) {
    if (auto* hole = std::get_if<Void>(&region.filling)) clear(hole->surface);
  }
  clear(problem.outside);
  return problem;
}

std::unique_ptr<Inverse> make_inverse(const Problem& problem, const Request& request) {
  if (ranks::count() > 1) {
    throw InputError("`inverse` is not distributed over ranks; run it on one, without mpirun");
  }
  if (problem.is_nonlinear()) {
    throw InputError(problem.reaction ? "equation.reaction" : "equation.laplacian_of",
                     "a nonlinear equation has no matrix to invert; remove this term for the "
                     "inverse of P(A)");
  }
  if (request.step && !(problem.clock && problem.clock->has_levels())) {
    throw InputError("time",
                     "--step counts steps, so it needs a [time] table with a dt and a "
                     "scheme other than \"exact\"");
  }
  require_memory(sampling_memory(problem));
  const Route route(problem);
  require_memory(route.inverse_memory(!request.entry));
  route.require_solvable();
  return route.build_inverse(request.step);
}

void require_unknown(const char* option, Index unknown, Index size) {
  if (unknown < size) return;
  throw InputError(fmt::format("{}: there is no unknown {}; this case has {}, counted from 0 to {}",
                               option, unknown, size, size - 1));
}

std::vector<Index> columns_of(const Request& request, Index size) {
  for (const Index column : request.columns) require_unknown("--column", column, size);
  if (!request.columns.empty()) return request.columns;
  if (size > largest_full_inverse) {
    throw InputError(
        fmt::format("--full: {} unknowns are above the limit of {} for a whole inverse; "
                    "ask for some columns with --column",
                    size, largest_full_inverse));
  }
  std::vector<Index> all(size);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

}  // namespace

void invert(const Job& job) {
  const Stopwatch stopwatch;
  const Request& request = job.request;
  Summary& summary = job.summary;
  const Problem problem = operator_of(job.input.problem, request);
  const auto inverse = make_inverse(problem, request);
  summary.unknowns = inverse->size();
  summary.inverse = {.step = request.step, .entry = request.entry};
  if (request.entry) {
    const auto [row, column] = *request.entry;
    require_unknown("--entry", std::max(row, column), inverse->size());
    summary.inverse->value = inverse->entry(row, column);
  } else {
    const std::vector<Index> columns = columns_of(request, inverse->size());
    const ResultPaths paths(request.output_or_default());
    paths.require_safe(job.input.input_files);
    const double bytes = (columns.size() + 1.0) * sizeof(double) * inverse->size();
    if (const auto shortage = disk_shortage(paths.result, bytes)) throw_disk_shortage(*shortage);
    Destination destination(paths);
    job.observer.writing(paths.partial);
    write_inverse(destination, job.input, request.step, *inverse, columns, [&](Index done) {
      job.observer.advance(static_cast<double>(done) / columns.size());
    });
    summary.inverse->columns = std::ssize(columns);
    summary.output = paths.result;
  }
  summary.seconds = stopwatch.seconds();
}

}  // namespace modejump
