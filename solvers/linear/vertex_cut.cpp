#include "solvers/linear/vertex_cut.hpp"

#include <algorithm>

namespace modejump {
namespace {

/// A vertex is two nodes, its entrance 2v and its exit 2v + 1, with room for one path between them.
class DisjointPaths {
 public:
  DisjointPaths(const Graph& graph, Index sources, Index sinks)
      : graph_(graph),
        sources_(sources),
        first_sink_(graph.size() - sinks),
        previous_(graph.size(), none),
        parents_(2 * graph.size()) {}

  /// Grows a tree from every free source at once, breadth first, each until it meets a sink.
  /// Returns whether any did.
  bool add_paths() {
    std::fill(parents_.begin(), parents_.end(), none);
    queue_.clear();
    for (Index source = 0; source < sources_; ++source) {
      if (previous_[source] != outside) enter(source, outside, source);
    }
    bool added = false;
    for (std::size_t head = 0; head < queue_.size();) {  // it grows meanwhile
      const auto [vertex, root] = queue_[head++];
      if (previous_[root] == outside) continue;
      if (vertex >= first_sink_) {
        reroute(2 * vertex + 1);
        added = true;
        continue;
      }
      if (previous_[vertex] != none) enter(vertex, 2 * vertex + 1, root);
      for (const Index next : graph_.neighbours(vertex)) enter(next, 2 * vertex + 1, root);
    }
    return added;
  }

  /// After a sweep that added nothing: the vertices that it could enter but not leave.
  VertexCut cut() const {
    VertexCut found;
    for (Index vertex = 0; vertex < graph_.size(); ++vertex) {
      if (parents_[2 * vertex + 1] != none) {
        ++found.before;
      } else if (vertex < sources_ || parents_[2 * vertex] != none) {
        found.vertices.push_back(vertex);
      }
    }
    return found;
  }

 private:
  static constexpr Index none = -1;
  static constexpr Index outside = -2;

  /// An entrance leads to one exit: its own if the vertex is free, or else back along its path.
  void enter(Index vertex, Index parent, Index root) {
    if (parents_[2 * vertex] != none) return;
    parents_[2 * vertex] = parent;
    const Index left = previous_[vertex] == none ? vertex : previous_[vertex];
    if (left == outside || parents_[2 * left + 1] != none) return;
    parents_[2 * left + 1] = 2 * vertex;
    queue_.emplace_back(left, root);
  }

  void reroute(Index node) {
    for (; node != outside; node = parents_[node]) {
      if (node % 2 == 1) continue;
      const Index parent = parents_[node];
      previous_[node / 2] = parent == outside ? outside : parent == node + 1 ? none : parent / 2;
    }
  }

  const Graph& graph_;
  Index sources_;
  Index first_sink_;
  std::vector<Index> previous_;  ///< by vertex, on the path through it
  std::vector<Index> parents_;   ///< by node, in this sweep's searches
  std::vector<std::pair<Index, Index>>
      queue_;  ///< vertices whose exits were reached, with their trees' sources
};

}  // namespace

VertexCut minimum_vertex_cut(const Graph& graph, Index sources, Index sinks, const Poll& poll) {
  DisjointPaths paths(graph, sources, sinks);
  while (paths.add_paths()) {
    if (poll) poll();
  }
  return paths.cut();
}

}  // namespace modejump
