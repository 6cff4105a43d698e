#include "io/output/contents.hpp"

namespace modejump {
namespace {

double size_of(const Case& input, const Contents& contents) {
  const auto points = static_cast<double>(input.problem.grid.points().size());
  constexpr double tables = 1 << 15;
  constexpr double per_table = 3 << 10;
  constexpr double per_view = 512;
  double total = tables + input.text.size();
  for (const Labels& labels : contents.labels)
    total += bytes_of(labels.type) * static_cast<double>(labels.box(input.problem.grid).size());
  if (contents.viewable && has_void(input.problem)) total += points;
  for (const Axis& axis : input.problem.grid.axes)
    total += sizeof(double) * axis.points() * (contents.has_edges ? 3.0 : 1.0);
  total += per_table * 3.0 * contents.regions.size();
  const double per_field =
      points * (input.output.single_precision ? sizeof(float) : sizeof(double));
  const double per_snapshot = sizeof(double) * (5.0 + contents.series.size()) +
                              contents.fields.size() * (per_field + per_view);
  return total + input.snapshots.size() * per_snapshot +
         sizeof(double) * input.probe_samples.size() * (input.problem.probes.size() + 1.0);
}

}  // namespace

Contents::Contents(const Case& input) : labels(Labels::of(input.problem)) {
  const Problem& problem = input.problem;
  if (input.output.u) {
    fields.emplace_back("u");
    series = {"u_min", "u_max", "u_mean"};
  }
  if (input.output.laplacian) fields.emplace_back("laplacian");
  for (int a = 0; input.output.flux && a < problem.grid.rank(); ++a)
    fields.push_back(flux_path(problem.grid, a));
  for (int r = 0; r < std::ssize(problem.regions) && !fields.empty(); ++r) {
    const Region& region = problem.regions[r];
    if (region.name.empty() || !std::holds_alternative<Material>(region.filling)) continue;
    regions.emplace_back(r + 1, "regions/" + region.name);
    for (const char* name : {"/min", "/max", "/mean"})
      series.push_back(regions.back().second + name);
  }
  has_edges = !problem.regions.empty() || !problem.grid.uniform();
  viewable = problem.grid.rank() <= 3 && !fields.empty();
  bytes = size_of(input, *this);
}

}  // namespace modejump
