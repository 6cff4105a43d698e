// A coarse level is a graph with masses, leaks and conductances, as a lattice is. It is held in
// parts of consecutive nodes, which threads coarsen and smooth apart.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory_resource>
#include <numeric>
#include <vector>

#include "solvers/linear/vector.hpp"

namespace modejump::multigrid {

using Node = std::int32_t;
/// The aggregate of a node that is left to the smoother.
constexpr Node no_aggregate = -1;

/// From a node of one part, numbered within it, to a node numbered within the whole level.
struct CutEdge {
  Node own;
  Node other;
  double conductance;
};

/// Three coordinates of 21 bits each, which are halved on every level.
using Position = std::uint64_t;

template <class Value>
using List = std::pmr::vector<Value>;

struct GraphPart {
  explicit GraphPart(std::pmr::memory_resource* memory = std::pmr::get_default_resource())
      : leaks(memory),
        masses(memory),
        positions(memory),
        starts(memory),
        neighbours(memory),
        conductances(memory) {}

  Node first = 0;  ///< the number in the whole level of node 0
  List<double> leaks;
  List<double> masses;
  List<Position> positions;
  /// Compressed rows that hold each link once, at its lower node.
  List<std::uint32_t> starts;
  List<Node> neighbours;
  List<double> conductances;
  std::vector<CutEdge> crossings;  ///< the other links, each listed at both its ends

  Node size() const { return static_cast<Node>(leaks.size()); }
  /// Gives each node the sum of its conductances.
  void sum_degrees(List<double>& sums) const;
  double bytes() const;

  template <class Visit>
  void for_each_link(Visit visit) const {
    for (Node i = 0; i < size(); ++i) {
      for (auto k = starts[i]; k < starts[i + 1]; ++k) visit(i, neighbours[k], conductances[k]);
    }
  }

  /// Fills the rows. `links(add)` must call `add(i, j, conductance)` alike each time that it is
  /// called. Links between the same two nodes add up, and those from a node to itself vanish.
  template <class Links>
  void set_links(Links links) {
    starts.assign(size() + 2, 0);
    links([&](Node i, Node j, double) { starts[std::min(i, j) + 2] += i != j; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    neighbours.resize(starts.back());
    conductances.resize(starts.back());
    links([&](Node i, Node j, double conductance) {
      if (i == j) return;
      const auto k = starts[std::min(i, j) + 1]++;
      neighbours[k] = std::max(i, j);
      conductances[k] = conductance;
    });
    starts.pop_back();
    merge_parallel_links();
  }

 private:
  void merge_parallel_links();
};

using Graph = std::vector<GraphPart>;

inline Node node_count(const Graph& graph) { return graph.back().first + graph.back().size(); }

}  // namespace modejump::multigrid
