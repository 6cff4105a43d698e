// Aggregation along strong links: three passes of pairing, each pair held to a bound on its quality
// (Napov and Notay, "An algebraic multigrid method with guaranteed convergence rate", 2012).
//
// Two nodes whose conductances sum to d1 and d2, linked by g, have the quality
//   mu = 1 / (g (1 / d1 + 1 / d2)),
// and the largest mu bounds the condition number of the two-grid method. Leaks and shifts can only
// help, so they are left out, and one hierarchy serves every shift.
#pragma once

#include <array>
#include <span>

#include "solvers/linear/multigrid/graph.hpp"
#include "solvers/problem/array.hpp"

namespace modejump::multigrid {

Position position_of(std::int64_t x, std::int64_t y, std::int64_t z);

struct AggregationRules {
  double slack = 1;  ///< multiplies the bounds on quality
  /// Leaks of this much times the mass are not counted on, as a negative shift may cancel them.
  double uniform_rate = 0;
};

/// Works in one block of huge pages, which it keeps from one part to the next: fresh small pages
/// would cost as much as the work.
class Aggregator {
 public:
  /// For parts of about this many nodes.
  explicit Aggregator(Index nodes);

  /// Room for a part that has to be made first.
  GraphPart& room() { return room_; }
  /// Returns the graph of the aggregates, without crossings, and writes each node's aggregate.
  GraphPart aggregate(const GraphPart& part, AggregationRules rules, std::span<Node> aggregates);

 private:
  void pair(const GraphPart& part, double bound, Position bits);
  void join_pairs(const GraphPart& part, double bound);
  Node number_groups(std::span<Node> groups) const;

  Array block_;
  std::pmr::monotonic_buffer_resource memory_;
  GraphPart room_{&memory_};
  List<double> degrees_{&memory_};  ///< of the level's own nodes, summed over what has been joined
  List<double> reciprocals_{&memory_};
  List<Node> leaders_{&memory_};  ///< the first node of each node's pair
  List<Node> groups_{&memory_};
  std::array<GraphPart, 2> contracted_{GraphPart(&memory_), GraphPart(&memory_)};
};

}  // namespace modejump::multigrid
