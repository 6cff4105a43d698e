#include <omp.h>

#include <cstdio>
#include <optional>

#include "engine/command_line.hpp"
#include "engine/commands/commands.hpp"
#include "engine/report/console.hpp"
#include "engine/system/interruption.hpp"
#include "engine/system/load_guard.hpp"
#include "io/hdf5_handle.hpp"
#include "solvers/linear/blas_scope.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

[[gnu::used, gnu::section(".preinit_array")]] constexpr auto* load_guard = &refuse_to_hang_at_load;

enum Status { done = 0, failed = 1, bad_input = 2, methods_differ = 3 };

void print(const std::string& text) {
  if (ranks::index() != 0) return;
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw RunError("cannot write to standard output");
  }
}

Status obey(const CommandLine& line, const std::filesystem::path& program, Console& console) {
  if (line.reply) {
    print(*line.reply);
    return done;
  }
  if (line.threads) omp_set_num_threads(*line.threads);
  limit_blas_threads();
  console.set_bar_wanted(!line.quiet);
  const Summary summary = execute(line.request, console);
  console.erase_bar();
  if (line.json) {
    print(as_json(summary));
  } else if (!line.quiet || line.request.entry) {
    print(as_text(summary, program.parent_path() / "modejump-plot"));
  }
  if (summary.agrees()) return done;
  console.report_failure("the two methods differ by more than rounding explains");
  return methods_differ;
}

}  // namespace
}  // namespace modejump

int main(int count, char** arguments) {
  using namespace modejump;
  static Console console;  // outlives main, as the thread that waits for signals does
  H5dont_atexit();         // it would close files that only some of the ranks still hold
  std::optional<ranks::World> world;
  const auto fail = [&](Status status, const std::string& message) {
    const auto report = [&] { console.report_failure("error: " + message); };
    world ? world->fail(status, report) : report();
    return status;
  };
  try {
    world.emplace();
    exit_on_interruption([first = ranks::index() == 0] {
      if (first) console.report_failure("interrupted");
    });
    return obey(parse_command_line(count, arguments), arguments[0], console);
  } catch (const InputError& error) {
    return fail(bad_input, error.what());
  } catch (const std::bad_alloc&) {
    return fail(failed, "out of memory; use fewer cells");
  } catch (const std::exception& error) {
    return fail(failed, error.what());
  }
}
