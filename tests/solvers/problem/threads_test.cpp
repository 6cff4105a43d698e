#include "solvers/problem/threads.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <random>
#include <vector>

namespace modejump {
namespace {

TEST_CASE("threads start only once there has been work enough to pay for that") {
  ThreadLedger ledger;
  for (int i = 0; i < 3; ++i) CHECK_FALSE(ledger.allows(ThreadLedger::start_up_points / 4, 0));
  CHECK(ledger.allows(ThreadLedger::start_up_points / 4, 0));
  CHECK(ledger.allows(1, 0));
}

TEST_CASE("threads that always lose cost a small share of the time, and return when they gain") {
  constexpr double loop = 2e-4;
  ThreadLedger ledger;
  double now = 0;
  // The time of `loops` loops over that on one thread, if all threads take `together`.
  const auto slowdown = [&](int loops, double together) {
    const double start = now;
    for (int i = 0; i < loops; ++i) {
      const bool threaded = ledger.allows(ThreadLedger::start_up_points, now);
      now += threaded ? together : loop;
      if (threaded) ledger.record(loop - together, now);
    }
    return (now - start) / (loops * loop);
  };
  CHECK(slowdown(50000, 8e-3) < 1.05);
  CHECK(slowdown(50000, loop / 2) < 0.52);
  slowdown(1, 8e-3);
  CHECK(slowdown(100, loop / 2) == doctest::Approx(0.5));
}

TEST_CASE("arrays of any size are aligned and keep their values while others come and go") {
  std::atomic<int> faults = 0;
#pragma omp parallel for num_threads(3)
  for (int seed = 0; seed < 3; ++seed) {
    std::mt19937 generator(seed);
    std::vector<Array> arrays(6);
    for (int turn = 0; turn < 200; ++turn) {
      Array& array = arrays[generator() % arrays.size()];
      const std::span<double> values = array;
      if (!values.empty() && std::ranges::count(values, values[0]) != array.size()) ++faults;
      array = Array(static_cast<Index>(generator() % (1 << (13 + turn % 7))), 1000 * seed + turn);
      if (reinterpret_cast<std::uintptr_t>(array.data()) % 64 != 0) ++faults;
    }
  }
  CHECK(faults == 0);
}

}  // namespace
}  // namespace modejump
