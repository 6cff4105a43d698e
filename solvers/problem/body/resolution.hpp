// A formula is sampled at the grid's points, and what lies between them is lost. This looks there.
#pragma once

#include <optional>

#include "solvers/problem/body/loads.hpp"

namespace modejump {

/// Collective. The total of a source or of a wall's flux from other and, if that is cheap, far more
/// samples than the grid takes. Empty if the grid's total is exact, or there is nothing to compare.
std::optional<Total> finer_total(const Body& body, const AppliedLoad& load, double time);

}  // namespace modejump
