#include "engine/run/plan.hpp"

#include <omp.h>

#include <algorithm>

#include "engine/system/resources.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {

Plan::Plan(const Case& input, std::span<const Method* const> methods, int ranks)
    : file(ResultFile::bytes(input)) {
  constexpr double megabyte = 1 << 20;
  const Problem& problem = input.problem;
  const Box points = problem.grid.points();
  const double field = sizeof(double) * ranks::share(points, points.rank - 1, 0, ranks).size();
  const bool compares = methods.size() > 1;
  const std::size_t written = Contents(input).fields.size();
  builds_fields = written > 0 || compares;
  const double arrays = builds_fields ? field * (written + (input.output.u ? 0 : 1)) : 0;

  memory = library_memory + arrays + (compares ? field : 0) +
           input.probe_samples.size() * (48.0 + 3.0 * sizeof(double) * problem.probes.size());
  for (const TableReading& table : input.readings.tables)
    memory += 3.0 * sizeof(double) * table.rows;
  if (ranks > 1 && input.output.single_precision) memory += field / 2;
  for (const Method* method : methods) memory += method->route().memory();

  // Overlapping must not push a run past three fields, or four with a source, nor disturb the
  // timings of a comparison.
  const double allowed = (problem.loads().empty() ? 3 : 4) * field + 64 * megabyte;
  overlaps = ranks == 1 && !compares && omp_get_max_threads() > 1 && input.snapshots.size() > 1 &&
             arrays >= megabyte && memory + arrays <= allowed;
  if (overlaps) memory += arrays;
}

}  // namespace modejump
