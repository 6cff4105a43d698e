// Decides whether a loop should run on all threads.
//
// A loop ends when its last thread does. If that thread has to wait for a core, because another
// process or the result's writer has it, a short loop takes many times as long as on one thread.
// So loops report what they gained, and after a loss the threads rest for a while.
#pragma once

#include <algorithm>
#include <chrono>

#include "solvers/problem/array.hpp"

namespace modejump {

class ThreadLedger {
 public:
  /// Starting the threads takes about as long as a loop over this many points.
  static constexpr Index start_up_points = 1 << 20;
  /// Seconds of rest for a second lost, which bounds the share of time that is lost.
  static constexpr double rest_per_loss = 24;
  static constexpr double longest_rest = 1;
  /// The seconds of earlier gains that may make up for a loss, so that one hitch causes no rest.
  static constexpr double most_credit = 0.02;

  /// Times are in seconds.
  bool allows(Index points, double now) {
    points_ = std::min(points_ + points, start_up_points);
    return points_ == start_up_points && now >= resume_;
  }

  /// `gain` is the time that one thread would have taken, less the time that all took.
  void record(double gain, double now) {
    credit_ = std::min(credit_ + gain, most_credit);
    if (credit_ >= 0) return;
    resume_ = now + std::min(-credit_ * rest_per_loss, longest_rest);
    credit_ = 0;
  }

 private:
  Index points_ = 0;
  double credit_ = 0;
  double resume_ = 0;
};

/// Each thread that starts loops has a team of its own.
inline ThreadLedger& thread_ledger() {
  thread_local ThreadLedger ledger;
  return ledger;
}

inline double steady_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// The answer varies from run to run, so the loop's result must not depend on it.
inline bool threads_pay(Index points) {
  return points >= parallel_threshold && thread_ledger().allows(points, steady_seconds());
}

/// Calls `body(i)` for i below `count`. Even a parallel region of one thread is a system call.
template <class Body>
void for_each_index(Index count, bool threaded, Body body) {
  if (threaded) {
#pragma omp parallel for schedule(static)
    for (Index i = 0; i < count; ++i) body(i);
  } else {
    for (Index i = 0; i < count; ++i) body(i);
  }
}

}  // namespace modejump
