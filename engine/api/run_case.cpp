#include "engine/api/errors.hpp"
#include "engine/commands/commands.hpp"
#include "engine/system/load_guard.hpp"
#include "solvers/problem/version.hpp"

namespace modejump {
namespace {

// The library is linked so that this comes before its dependencies' initialisation.
[[gnu::constructor]] void guard_loading(int count, char** arguments, char** environment) {
  refuse_to_hang_at_load(count, arguments, environment);
}

}  // namespace

inline namespace api {

const char* version() { return program_version; }

RunResult run_case(const std::filesystem::path& case_file, const RunOptions& options) {
  Request request{.case_file = case_file,
                  .overrides = options.overrides,
                  .method = options.stepped ? MethodKind::stepped : MethodKind::modal};
  if (!options.output.empty()) request.output = options.output;
  Observer silent;
  const Summary summary = with_public_errors([&] { return execute(request, silent); });

  RunResult result{.output = *summary.output, .warnings = summary.warnings};
  for (const SnapshotRow& row : summary.rows) result.times.push_back(row.instant.time);
  for (const auto& [probe, value, reached, compared] : summary.probes) {
    result.probes[probe.name] = {value, reached ? std::optional(reached->time) : std::nullopt};
  }
  return result;
}

}  // namespace api
}  // namespace modejump
