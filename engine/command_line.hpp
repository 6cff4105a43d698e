#pragma once

#include <optional>
#include <string>

#include "engine/request.hpp"

namespace modejump {

struct CommandLine {
  std::optional<std::string> reply;  ///< for --help and --version, in place of a request
  Request request;
  std::optional<int> threads;
  bool quiet = false;
  bool json = false;
};

/// Throws InputError for bad usage.
CommandLine parse_command_line(int count, const char* const* arguments);

}  // namespace modejump
