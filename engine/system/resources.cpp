#include "engine/system/resources.hpp"

#include <fmt/core.h>
#include <omp.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <fstream>

#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

namespace fs = std::filesystem;

/// The number after `key` on the first line that starts with it.
std::optional<double> read_number(const fs::path& file, const std::string& key = "") {
  std::ifstream stream(file);
  for (std::string line; std::getline(stream, line);) {
    if (!line.starts_with(key)) continue;
    const char* first = line.c_str() + key.size();
    char* end = nullptr;
    const double number = std::strtod(first, &end);
    return end == first ? std::nullopt : std::optional(number);
  }
  return std::nullopt;
}

double soft_limit(decltype(RLIMIT_AS) resource) {
  rlimit limit{};
  const bool limited = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return limited ? static_cast<double>(limit.rlim_cur) : HUGE_VAL;
}

double room_under(decltype(RLIMIT_AS) resource, const char* usage_key) {
  const double limit = soft_limit(resource);
  if (limit == HUGE_VAL) return limit;
  constexpr double stack = 8 << 20;
  const double used = 1024 * read_number("/proc/self/status", usage_key).value_or(0);
  return limit - used - stack * omp_get_max_threads();
}

}  // namespace

std::string format_bytes(double bytes) {
  constexpr std::array units{"B", "kB", "MB", "GB", "TB", "PB", "EB"};
  std::size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < units.size(); bytes /= 1000) ++unit;
  return fmt::format("{:.3g} {}", std::max(0.0, bytes), units[unit]);
}

std::optional<double> cgroup_room(const fs::path& root) {
  std::optional<double> least;
  std::ifstream memberships(root / "proc/self/cgroup");
  for (std::string line; std::getline(memberships, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    const fs::path top = root / (unified ? "sys/fs/cgroup" : "sys/fs/cgroup/memory");
    // A limit on any group above this one binds too.
    fs::path group = fs::path(line.substr(line.find(':', line.find(':') + 1) + 1)).relative_path();
    for (;; group = group.parent_path()) {
      const fs::path folder = top / group;
      if (const auto limit =
              read_number(folder / (unified ? "memory.max" : "memory.limit_in_bytes"))) {
        double used = read_number(folder / (unified ? "memory.current" : "memory.usage_in_bytes"))
                          .value_or(0);
        for (const std::string cache :
             {"inactive_file ", "active_file "}) {  // given back on demand
          used -=
              read_number(folder / "memory.stat", unified ? cache : "total_" + cache).value_or(0);
        }
        least = std::min(least.value_or(HUGE_VAL), *limit - used);
      }
      if (group.empty()) break;
    }
  }
  return least;
}

std::optional<std::string> memory_shortage(double bytes) {
  // Asking the system takes longer than a small run, and a process without this much is lost
  // anyway.
  constexpr double trifle = library_memory + (6 << 20);
  if (bytes < 1 << 20) return std::nullopt;
  if (bytes <= trifle && soft_limit(RLIMIT_AS) == HUGE_VAL && soft_limit(RLIMIT_DATA) == HUGE_VAL) {
    return std::nullopt;
  }
  const double sharers = ranks::count_here();
  const std::array<std::pair<double, const char*>, 4> rooms{{
      {1024 * read_number("/proc/meminfo", "MemAvailable:").value_or(HUGE_VAL) / sharers,
       "on this machine"},
      {cgroup_room("/").value_or(HUGE_VAL) / sharers, "under the cgroup's limit"},
      {room_under(RLIMIT_AS, "VmSize:"), "under the address-space limit (ulimit -v)"},
      {room_under(RLIMIT_DATA, "VmData:"), "under the data limit (ulimit -d)"},
  }};
  const auto [room, where] = *std::min_element(rooms.begin(), rooms.end());
  if (bytes <= room) return std::nullopt;
  return fmt::format("this needs about {} of memory{}, and {} is available {}", format_bytes(bytes),
                     ranks::count() > 1 ? " per rank" : "", format_bytes(room), where);
}

void require_memory(double bytes) {
  if (const auto shortage = memory_shortage(bytes)) {
    throw InputError("domain.cells", *shortage + "; use fewer cells, or more machines under MPI");
  }
}

std::optional<std::string> disk_shortage(const fs::path& file, double bytes) {
  if (const double limit = soft_limit(RLIMIT_FSIZE); bytes > limit) {
    return fmt::format("the result takes about {}, and the file size limit (ulimit -f) is {}",
                       format_bytes(bytes), format_bytes(limit));
  }
  std::error_code error;
  fs::path folder = fs::absolute(file, error).parent_path();
  while (folder.has_relative_path() && !fs::exists(folder, error)) folder = folder.parent_path();
  const fs::space_info space = fs::space(folder, error);
  // Some file systems report no size at all.
  if (error || space.capacity == 0 || bytes <= static_cast<double>(space.available))
    return std::nullopt;
  return fmt::format("the result takes about {}, and the disk of {} has {} free",
                     format_bytes(bytes), folder.string(), format_bytes(space.available));
}

void throw_disk_shortage(const std::string& shortage) {
  throw InputError(shortage + "; write elsewhere with -o, or ask for less output");
}

}  // namespace modejump
