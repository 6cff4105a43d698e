// Shares numbered tasks among threads.
#pragma once

#include <omp.h>

#include <atomic>
#include <vector>

#include "solvers/problem/array.hpp"

namespace modejump {

/// Calls `task(i)` for i below `tasks`, which between them work on `points` values.
///
/// Neighbouring tasks share cache lines, so each thread has one range of them, the same in every
/// call. A thread that finishes early takes from the far end of another's range, which absorbs a
/// core that is slow or busy.
template <class Task>
void run_tasks(Index tasks, Index points, Task task) {
  struct alignas(128) Range {
    std::atomic<Index> claimed = 0;
    std::atomic<Index> stolen = 0;
  };
  const int threads = points >= parallel_threshold ? omp_get_max_threads() : 1;
  std::vector<Range> ranges(threads);
#pragma omp parallel if (threads > 1)
  for (int turn = 0; turn < threads; ++turn) {
    const int owner = (omp_get_thread_num() + turn) % threads;
    Range& range = ranges[owner];
    const Index first = tasks * owner / threads;
    const Index end = tasks * (owner + 1) / threads;
    // Looking before claiming spares a finished range a write from every thread.
    for (Index own = first; range.claimed < end - first && range.claimed++ < end - first; ++own) {
      task(turn == 0 ? own : end - ++range.stolen);
    }
  }
}

}  // namespace modejump
