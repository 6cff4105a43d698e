// Shares numbered tasks among threads.
#pragma once

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <vector>

#include "solvers/problem/threads.hpp"

namespace modejump {

/// Calls `task(i)` for i below `tasks`, and returns the seconds that one thread would have needed,
/// at the pace of the fastest.
///
/// Neighbouring tasks share cache lines, so each thread has one range of them, the same in every
/// call. A thread that finishes early takes from the far end of another's range, which absorbs a
/// core that is slow or busy.
template <class Task>
double share_tasks(Index tasks, int threads, Task task) {
  struct alignas(128) Range {
    std::atomic<Index> claimed = 0;
    std::atomic<Index> stolen = 0;
  };
  std::vector<Range> ranges(threads);
  double pace = HUGE_VAL;
#pragma omp parallel num_threads(threads) reduction(min : pace)
  {
    const double start = steady_seconds();
    Index done = 0;
    for (int turn = 0; turn < threads; ++turn) {
      const int owner = (omp_get_thread_num() + turn) % threads;
      Range& range = ranges[owner];
      const Index first = tasks * owner / threads;
      const Index end = tasks * (owner + 1) / threads;
      // Looking before claiming spares a finished range a write from every thread.
      for (Index own = first; range.claimed < end - first && range.claimed++ < end - first; ++own) {
        task(turn == 0 ? own : end - ++range.stolen);
        ++done;
      }
    }
    if (done > 0) pace = (steady_seconds() - start) / done;
  }
  return tasks > 0 ? pace * tasks : 0;
}

/// The same on as many threads as pay, for tasks that between them work on `points` values.
template <class Task>
void run_tasks(Index tasks, Index points, Task task) {
  const int threads = tasks > 1 && threads_pay(points) ? omp_get_max_threads() : 1;
  if (threads == 1) return for_each_index(tasks, false, task);
  const double start = steady_seconds();
  const double alone = share_tasks(tasks, threads, task);
  const double end = steady_seconds();
  thread_ledger().record(alone - (end - start), end);
}

}  // namespace modejump
