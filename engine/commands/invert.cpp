#include <fmt/core.h>

#include <numeric>

#include "engine/commands/commands.hpp"
#include "engine/run/stopwatch.hpp"
#include "engine/system/resources.hpp"
#include "io/output/inverse_file.hpp"
#include "solvers/krylov/krylov.hpp"
#include "solvers/modal/advice.hpp"
#include "solvers/modal/modal.hpp"
#include "solvers/modal/transform/transform.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

constexpr Index largest_full_inverse = 20'000;  // 3.2 GB

std::unique_ptr<Inverse> make_inverse(const Problem& problem, const Request& request) {
  if (ranks::count() > 1) {
    throw InputError("`inverse` is not distributed over ranks; run it on one, without mpirun");
  }
  if (request.step && !(problem.clock && problem.clock->has_levels())) {
    throw InputError("time",
                     "--step counts steps, so it needs a [time] table with a dt and a "
                     "scheme other than \"exact\"");
  }
  const Grid& grid = problem.grid;
  double memory = 0;
  for (const Axis& axis : grid.axes) memory += 4.0 * sizeof(double) * axis.points();
  if (!problem.separable()) memory += krylov_memory(problem);
  if (!request.entry)
    memory += Transform::memory(grid, 1) + 4.0 * sizeof(double) * grid.points().size();
  require_memory(memory);

  Problem operator_alone = problem;
  if (!request.step) operator_alone.clock.reset();
  require_solvable(operator_alone, spectrum_bounds(operator_alone));
  return problem.separable() ? make_modal_inverse(problem, request.step)
                             : make_krylov_inverse(problem, request.step);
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
  const auto inverse = make_inverse(job.input.problem, request);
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
