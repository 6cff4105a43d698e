// Standard error while a command runs: warnings, and at a terminal a bar with the time remaining.
#pragma once

#include <mutex>
#include <optional>

#include "engine/observer.hpp"
#include "engine/run/stopwatch.hpp"

namespace modejump {

class Console : public Observer {
 public:
  void set_bar_wanted(bool wanted);

  void warn(const std::string& warning) override;
  void advance(double fraction) override;
  void writing(const std::filesystem::path& partial) override;

  void erase_bar();
  /// Prints "modejump: " and the message, and says where a partial result is. From any thread.
  void report_failure(const std::string& message);

 private:
  /// The pace is measured from the first report on, since set-up says nothing about it.
  struct Mark {
    double seconds = 0;
    double fraction = 0;
  };

  std::recursive_mutex mutex_;
  Stopwatch stopwatch_;
  bool bar_wanted_ = false;
  bool bar_shown_ = false;
  double next_drawing_ = 0.5;  ///< short work gets no bar
  double fraction_ = 0;
  std::optional<Mark> first_;
  std::filesystem::path partial_;
};

}  // namespace modejump
