// Bounds on a problem, far above real use. Under them no count of points or bytes can overflow.
#pragma once

#include <cstdint>

namespace modejump::limits {

constexpr int axes = 8;
constexpr int object_axes = 3;  // with regions or clamped walls
constexpr int regions = 10'000;
constexpr int degree = 32;
constexpr std::int64_t cells_per_axis = std::int64_t{1} << 30;
constexpr std::int64_t cells_per_graded_axis = 1 << 24;
constexpr std::int64_t points = std::int64_t{1} << 44;
constexpr std::int64_t level = 1'000'000'000'000'000;  // exact as a double

}  // namespace modejump::limits
