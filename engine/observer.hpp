// How a command reports while it works. The base class ignores everything.
#pragma once

#include <filesystem>
#include <string>

namespace modejump {

class Observer {
 public:
  virtual ~Observer() = default;

  virtual void warn(const std::string& /*warning*/) {}
  /// Called often, from the main thread, with the share of the work that is done.
  virtual void advance(double /*fraction*/) {}
  /// This file now holds what an interrupted run would leave.
  virtual void writing(const std::filesystem::path& /*partial*/) {}
};

}  // namespace modejump
