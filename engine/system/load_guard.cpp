#include "engine/system/load_guard.hpp"

#include <cblas.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdio>
#include <string_view>

#include "solvers/linear/blas_scope.hpp"

namespace modejump {
namespace {

/// The first number after `key`, or 0.
long number_after(std::string_view key, std::string_view text) {
  long number = 0;
  if (const auto at = text.find(key); at != std::string_view::npos) {
    std::from_chars(text.data() + at + key.size(), text.data() + text.size(), number);
  }
  return number;
}

/// As OpenBLAS counts them: the whole machine's, whichever of them this process may use.
long blas_threads_at_load(char** environment) {
  const long processors = sysconf(_SC_NPROCESSORS_CONF);
  for (; *environment != nullptr; ++environment) {
    constexpr std::string_view key = "OMP_NUM_THREADS=";
    const std::string_view setting = *environment;
    const long threads = setting.starts_with(key) ? number_after(key, setting) : 0;
    if (threads > 0) return std::min(threads, processors);
  }
  return processors;
}

}  // namespace

void refuse_to_hang_at_load(int /*count*/, char** /*arguments*/, char** environment) {
  // The C library sets `environ` as it starts. A host that is already running is not ours to end.
  if (environ != nullptr || openblas_get_parallel() == OPENBLAS_SEQUENTIAL) return;
  constexpr std::size_t other_libraries = 4 << 20;
  const long threads = blas_threads_at_load(environment);
  if (can_map(threads * blas_buffer_bytes + other_libraries)) return;
  std::array<char, 256> text{};
  const int length = std::snprintf(
      text.data(), text.size(),
      "modejump: error: OpenBLAS maps 134 MB for each of %ld threads as it loads, which the limit "
      "on memory (ulimit -v or -d) forbids; raise the limit%s\n",
      threads, threads > 1 ? ", or set OMP_NUM_THREADS lower" : "");
  [[maybe_unused]] const auto written = write(STDERR_FILENO, text.data(), length);
  _exit(2);
}

}  // namespace modejump
