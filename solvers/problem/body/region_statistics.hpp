// A snapshot's minimum, maximum and mean in each region.
#pragma once

#include <span>
#include <vector>

#include "solvers/problem/snapshot.hpp"

namespace modejump {

/// Collective. `u` covers the grid's slab. Indexed by the region's number, and NaN for one that has
/// no part in the body. A node counts in every region that it touches, with its volume there.
std::vector<Statistics> region_statistics(const Body& body, std::span<const double> u);

}  // namespace modejump
