// Holds what a run will need against what the machine can give, before it is needed.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace modejump {

/// The bytes that the program and its libraries take before any case.
constexpr double library_memory = 25 << 20;

/// "1.5 GB", in powers of 1000.
std::string format_bytes(double bytes);

/// The least room that this process's control groups leave, of either version. `root` is "/".
std::optional<double> cgroup_room(const std::filesystem::path& root);

/// Says so, if one rank's `bytes` exceed its share of free memory, a cgroup's or a ulimit.
std::optional<std::string> memory_shortage(double bytes);
/// Throws that as an InputError.
void require_memory(double bytes);

/// Says so, if a new file of `bytes` does not fit where `file` will be.
std::optional<std::string> disk_shortage(const std::filesystem::path& file, double bytes);
[[noreturn]] void throw_disk_shortage(const std::string& shortage);

}  // namespace modejump
