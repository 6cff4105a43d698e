// Bounds on what is read, far above real use. Those on the problem are in solvers/problem.
#pragma once

#include <cstddef>

namespace modejump::limits {

constexpr std::size_t case_bytes = 4 << 20;
constexpr std::size_t csv_bytes = 256 << 20;
constexpr int key_nesting = 16;
constexpr std::size_t expression_characters = 19999;
constexpr int expression_nesting = 64;
constexpr int parameters = 1000;
constexpr int sources = 1000;
constexpr int probes = 10'000;
constexpr int snapshots = 100'000;
constexpr int probe_samples = 1'000'000;
constexpr int table_rows = 1'000'000;

}  // namespace modejump::limits
