// The fewest vertices that separate two sides of a graph. By Menger's theorem they are as many as
// the disjoint paths between the sides, which are found by augmenting.
#pragma once

#include <span>
#include <vector>

#include "solvers/linear/linear_solver.hpp"

namespace modejump {

struct Graph {
  std::vector<Index> starts{0};
  std::vector<Index> ends;  ///< of the edges, vertex by vertex

  Index size() const { return std::ssize(starts) - 1; }
  std::span<const Index> neighbours(Index vertex) const {
    return std::span(ends).subspan(starts[vertex], starts[vertex + 1] - starts[vertex]);
  }
};

struct VertexCut {
  std::vector<Index> vertices;
  Index before = 0;  ///< how many others lie on the first side
};

/// Between the graph's first `sources` and its last `sinks` vertices, which may be cut too.
VertexCut minimum_vertex_cut(const Graph& graph, Index sources, Index sinks, const Poll& poll = {});

}  // namespace modejump
