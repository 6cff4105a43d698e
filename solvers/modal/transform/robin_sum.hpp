// y[j] = sum over k of x[k] times mode k of a Robin axis at unknown j, in O(n log n). The waves go
// through a periodic sum, as gridding.hpp explains, and the top modes are added as they are.
#pragma once

#include <memory>

#include "solvers/modal/basis/robin_modes.hpp"
#include "solvers/modal/transform/line_plan.hpp"
#include "solvers/modal/transform/long_sum.hpp"

namespace modejump {

/// Up to this many cells a product with the matrix of the modes is faster, and these do not apply.
constexpr Index longest_dense_robin_axis = 56;

LinePlan plan_line(const RobinModes& modes);

/// It keeps no table of weights. The modes must outlive it.
std::unique_ptr<LongSum> plan_long_sum(const RobinModes& modes, bool transposed);

}  // namespace modejump
