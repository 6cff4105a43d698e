#include "engine/system/resources.hpp"

#include <doctest/doctest.h>
#include <unistd.h>

#include <fstream>

namespace modejump {
namespace {

TEST_CASE("the tightest cgroup above a process limits it, in either version") {
  const auto root =
      std::filesystem::temp_directory_path() / ("cgroups-" + std::to_string(getpid()));
  const auto put = [&](const std::string& name, const char* text) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  };
  put("proc/self/cgroup", "0::/jobs/7\n");
  put("sys/fs/cgroup/jobs/7/memory.max", "max\n");
  CHECK_FALSE(cgroup_room(root));

  put("sys/fs/cgroup/jobs/memory.max", "9000\n");
  put("sys/fs/cgroup/jobs/memory.current", "5000\n");
  put("sys/fs/cgroup/jobs/memory.stat", "anon 2000\ninactive_file 2500\nactive_file 500\n");
  CHECK(cgroup_room(root) == 7000);

  put("proc/self/cgroup", "5:cpu:/other\n4:memory:/job\n");
  put("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "4000\n");
  put("sys/fs/cgroup/memory/job/memory.usage_in_bytes", "1000\n");
  CHECK(cgroup_room(root) == 3000);
  std::filesystem::remove_all(root);
}

TEST_CASE("sizes print with three digits") {
  CHECK(format_bytes(999.6) == "1 kB");
  CHECK(format_bytes(8.0 * 2048 * 2048 * 2048) == "68.7 GB");
}

}  // namespace
}  // namespace modejump
