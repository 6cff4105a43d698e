// The two ways to fail. The library throws them; `main` alone turns them into exit codes.
#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace modejump {

/// The user asked for something meaningless. The message names the cause and the remedy.
class InputError : public std::runtime_error {
 public:
  /// A message that is complete as it stands.
  using std::runtime_error::runtime_error;
  /// A message about a dotted case key, from code that does not know the key's file and line.
  InputError(std::string key, const std::string& message)
      : std::runtime_error(key + ": " + message), key_(std::move(key)) {}

  /// Empty if the message is complete.
  const std::string& key() const { return key_; }

 private:
  std::string key_;
};

/// A valid request failed while running: overflow, no convergence, a full disk.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace modejump
