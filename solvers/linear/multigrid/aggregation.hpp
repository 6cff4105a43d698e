// Aggregation along strong links: three passes of pairing, each pair held to a bound on its quality
// (Napov and Notay, "An algebraic multigrid method with guaranteed convergence rate", 2012).
//
// Two nodes whose conductances sum to d1 and d2, linked by g, have the quality
//   mu = 1 / (g (1 / d1 + 1 / d2)),
// and the largest mu bounds the condition number of the two-grid method. Leaks and shifts can only
// help, so they are left out, and one hierarchy serves every shift.
#pragma once

#include <span>

#include "solvers/linear/multigrid/graph.hpp"

namespace modejump::multigrid {

Position position_of(std::int64_t x, std::int64_t y, std::int64_t z);

/// Returns the graph of the aggregates, without crossings, and writes each node's aggregate.
/// `slack` multiplies the bounds on quality.
GraphPart aggregate(const GraphPart& part, double slack, std::span<Node> aggregates);

}  // namespace modejump::multigrid
