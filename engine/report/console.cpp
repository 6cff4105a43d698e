#include "engine/report/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "engine/report/summary.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

/// Never throws: a closed standard error is no reason to stop a run.
void say(const std::string& text) { std::fputs(text.c_str(), stderr); }

}  // namespace

void Console::set_bar_wanted(bool wanted) {
  bar_wanted_ = wanted && ranks::index() == 0 && isatty(STDERR_FILENO) != 0;
}

void Console::warn(const std::string& warning) {
  if (ranks::index() != 0) return;
  erase_bar();
  say("modejump: warning: " + warning + "\n");
}

void Console::advance(double fraction) {
  if (!bar_wanted_) return;
  const double now = stopwatch_.seconds();
  fraction_ = std::clamp(fraction, fraction_, 1.0);
  if (!first_) first_ = {now, fraction_};
  if (now < next_drawing_ || fraction_ == first_->fraction) return;
  next_drawing_ = now + 0.1;

  constexpr int width = 30;
  const double left = (now - first_->seconds) * (1 - fraction_) / (fraction_ - first_->fraction);
  const std::lock_guard held(mutex_);
  say(fmt::format("\r[{:<{}}] {:3.0f}%  {} remaining\033[K",
                  std::string(static_cast<int>(fraction_ * width), '#'), width,
                  std::floor(100 * fraction_), format_seconds(std::max(1.0, std::ceil(left)))));
  bar_shown_ = true;
}

void Console::writing(const std::filesystem::path& partial) {
  const std::lock_guard held(mutex_);
  partial_ = partial;
}

void Console::erase_bar() {
  const std::lock_guard held(mutex_);
  if (std::exchange(bar_shown_, false)) say("\r\033[K");
}

void Console::report_failure(const std::string& message) {
  const std::lock_guard held(mutex_);
  erase_bar();
  std::string text = "modejump: " + message + "\n";
  std::error_code ignored;
  if (std::filesystem::exists(partial_, ignored)) {
    text += fmt::format("What was finished is in {}.\n", partial_.string());
  }
  say(text);
}

}  // namespace modejump
