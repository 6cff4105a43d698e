// Working memory in which each thread transforms its lines.
#pragma once

#include <omp.h>

#include <algorithm>

#include "solvers/modal/kernels/kernels.hpp"
#include "solvers/problem/array.hpp"

namespace modejump {

class Blocks {
 public:
  /// Makes room on every thread. Call it outside parallel regions.
  void reserve(const LinePlan& plan) {
    reserve((plan.block_size + plan.work_size) * kernels().lines);
  }
  void reserve(Index size) {
    constexpr Index page = 512;
    // The hardware follows a loop's stride past the end of a block, and would take cache lines from
    // the next thread if that were near.
    constexpr Index gap = 32 * page;
    stride_ = std::max(stride_, (size / page + 1) * page + gap);
    const Index total = stride_ * omp_get_max_threads();
    if (memory_.size() < total) memory_ = Array(total);
  }

  double* mine() { return memory_.data() + stride_ * omp_get_thread_num(); }

 private:
  Array memory_;
  Index stride_ = 0;
};

}  // namespace modejump
