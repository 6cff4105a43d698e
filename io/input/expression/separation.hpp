// Writes an expression as a sum of (field) * (schedule), which can jump in time.
#pragma once

#include <optional>
#include <vector>

#include "io/input/expression/expression.hpp"
#include "solvers/problem/schedule.hpp"

namespace modejump::input {

struct SeparatedTerm {
  Expression field;  ///< without the time
  Schedule schedule;
};

/// The factors in the variable `time` may be constant, linear, sines, cosines or exponentials, and
/// hold from `start` on. Nothing if there is another, or too many different ones. `schedule`
/// multiplies the whole.
std::optional<std::vector<SeparatedTerm>> separate(const Expression& expression, int time,
                                                   double start, const Schedule& schedule = {});

}  // namespace modejump::input
