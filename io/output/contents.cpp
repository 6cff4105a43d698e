#include "io/output/contents.hpp"

namespace modejump {
namespace {

double size_of(const Case& input, const Contents& contents) {
  const auto points = static_cast<double>(input.problem.grid.points().size());
  constexpr double tables = 1 << 15;
  constexpr double per_view = 512;
  double total = tables + input.text.size() + (input.problem.mask ? points : 0);
  for (const Axis& axis : input.problem.grid.axes) total += sizeof(double) * axis.points();
  const double per_field =
      points * (input.output.single_precision ? sizeof(float) : sizeof(double));
  const double per_snapshot = sizeof(double) * (5.0 + contents.series.size()) +
                              contents.fields.size() * (per_field + per_view);
  return total + input.snapshots.size() * per_snapshot +
         sizeof(double) * input.probe_samples.size() * (input.problem.probes.size() + 1.0);
}

}  // namespace

Contents::Contents(const Case& input) {
  if (input.output.u) {
    fields.emplace_back("u");
    series = {"u_min", "u_max", "u_mean"};
  }
  if (input.output.laplacian) fields.emplace_back("laplacian");
  viewable = input.problem.grid.rank() <= 3 && !fields.empty();
  bytes = size_of(input, *this);
}

}  // namespace modejump
