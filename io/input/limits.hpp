// Bounds on what is read, far above real use. Those on the problem are in solvers/problem.
#pragma once

#include <cstddef>

namespace modejump::limits {

constexpr std::size_t case_bytes = 4 << 20;
constexpr std::size_t csv_bytes = std::size_t{4} << 30;
constexpr std::size_t csv_line_bytes = 256 << 20;
constexpr int csv_cells = 1'000'000'000;
constexpr std::size_t unpacked_bytes = std::size_t{4} << 30;  // of a picture or an archive's member
constexpr int picture_pages = 65'535;
constexpr int archive_members = 10'000;
constexpr long long resampled_values = 1LL << 32;
constexpr long long resampled_layer = 1LL << 28;
constexpr int key_nesting = 16;
constexpr std::size_t expression_characters = 19999;
constexpr int expression_nesting = 64;
constexpr std::size_t separated_terms = 64;  // each takes the memory of a field
constexpr int parameters = 1000;
constexpr int sources = 1000;
constexpr int probes = 10'000;
constexpr int snapshots = 100'000;
constexpr int probe_samples = 1'000'000;
constexpr int table_rows = 20'000'000;

}  // namespace modejump::limits
