#include <omp.h>

#include "engine/commands/commands.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {

Summary execute(const Request& request, Observer& observer) {
  return execute(request, read_case(request.case_file, request.overrides, request.in_memory),
                 observer);
}

Summary execute(const Request& request, const Case& input, Observer& observer) {
  const Problem& problem = input.problem;
  Summary summary{.command = request.command,
                  .title = input.title,
                  .grid = problem.grid,
                  .clock = problem.clock,
                  .threads = omp_get_max_threads(),
                  .ranks = ranks::count()};
  const Job job{request, input, observer, summary};
  for (const std::string& warning : input.warnings) job.warn(warning);
  with_keys_located(input, [&] {
    if (request.command == Command::check) {
      check(job);
    } else if (request.command == Command::converge) {
      converge(job);
    } else if (request.command == Command::inverse) {
      invert(job);
    } else {
      simulate(job);
    }
  });
  return summary;
}

}  // namespace modejump
