#include <omp.h>

#include "engine/commands/commands.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {

Summary execute(const Request& request, Observer& observer) {
  const Case input = read_case(request.case_file, request.overrides);
  const Problem& problem = input.problem;
  Summary summary{.command = request.command,
                  .title = input.title,
                  .grid = problem.grid,
                  .clock = problem.clock,
                  .threads = omp_get_max_threads(),
                  .ranks = ranks::count()};
  const Job job{request, input, observer, summary};
  for (const std::string& warning : input.warnings) job.warn(warning);
  try {
    if (request.command == Command::check) {
      check(job);
    } else if (request.command == Command::inverse) {
      invert(job);
    } else {
      simulate(job);
    }
  } catch (const InputError& error) {
    if (error.key().empty()) throw;
    throw InputError(input.locate(error.key()) + ": " + error.what());
  }
  return summary;
}

}  // namespace modejump
