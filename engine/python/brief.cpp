#include "engine/python/brief.hpp"

#include <algorithm>

namespace modejump::python {
namespace {

/// Whether it names no file and holds no large array.
bool is_light_value(const input::Value& value) {
  return value.name != "file" && (!value.numbers || value.numbers->values.size() < 1 << 16) &&
         std::all_of(value.children.begin(), value.children.end(), is_light_value);
}

}  // namespace

bool is_brief(const Problem& problem, const Route& route, double sweeps) {
  constexpr double most_values = 1 << 23;
  return route.starts_afresh() && problem.grid.uniform() &&
         sweeps * problem.grid.points().size() * (1.0 + problem.loads().size()) <= most_values;
}

bool is_light(const Request& request) {
  const auto& [document, settings, needs_snapshots] = request.in_memory;
  const auto is_light_setting = [](const auto& setting) {
    return !setting.first.ends_with("file") && is_light_value(setting.second);
  };
  return request.command == Command::run && !request.output && document &&
         is_light_value(*document) &&
         std::all_of(settings.begin(), settings.end(), is_light_setting);
}

bool is_brief(const Case& input, MethodKind method) {
  const Problem& problem = input.problem;
  const auto searches = [](const Probe& probe) { return probe.reaches.has_value(); };
  if (problem.grid.points().size() >= parallel_threshold || !problem.regions.empty() ||
      std::any_of(problem.probes.begin(), problem.probes.end(), searches)) {
    return false;
  }
  const auto sweeps = input.snapshots.size() + input.probe_samples.size() * problem.probes.size();
  bool brief = false;
  with_keys_located(input,
                    [&] { brief = is_brief(problem, Route(Body(problem), {method}), sweeps); });
  return brief;
}

}  // namespace modejump::python
