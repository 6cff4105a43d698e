// Work for threads is cut in ways that do not depend on their timing, so neither do its results.
#pragma once

#include <exception>
#include <vector>

#include "solvers/problem/array.hpp"

namespace modejump::multigrid {

/// Calls `task(0)` to `task(count - 1)` on all threads, and passes an exception on.
template <class Task>
void run_tasks(Index count, Task task) {
  if (count == 1) return task(0);
  std::exception_ptr failure;
#pragma omp parallel for schedule(static)
  for (Index t = 0; t < count; ++t) {
    try {
      task(t);
    } catch (...) {
#pragma omp critical(modejump_multigrid_failure)
      failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

/// The same, adding up what the tasks return in their order.
template <class Task>
auto sum_tasks(Index count, Task task) {
  if (count == 1) return task(0);
  std::vector<decltype(task(0))> terms(count);
  run_tasks(count, [&](Index t) { terms[t] = task(t); });
  decltype(task(0)) sum{};
  for (const auto& term : terms) sum += term;
  return sum;
}

/// Adds up `sum(first, end)` over pieces of a range.
template <class Sum>
auto sum_in_pieces(Index size, Sum sum) {
  const Index pieces = (size + parallel_threshold - 1) / parallel_threshold;
  return sum_tasks(pieces,
                   [&](Index p) { return sum(size * p / pieces, size * (p + 1) / pieces); });
}

}  // namespace modejump::multigrid
