#include "solvers/linear/multigrid/graph.hpp"

namespace modejump::multigrid {

void GraphPart::sum_degrees(List<double>& sums) const {
  sums.assign(size(), 0);
  for_each_link([&](Node i, Node j, double conductance) {
    sums[i] += conductance;
    sums[j] += conductance;
  });
  for (const CutEdge& link : crossings) sums[link.own] += link.conductance;
}

double GraphPart::bytes() const {
  const auto held = [](const auto&... lists) {
    return ((lists.capacity() * sizeof(lists[0])) + ...);
  };
  return held(leaks, masses, positions, starts, neighbours, conductances, crossings);
}

void GraphPart::merge_parallel_links() {
  std::vector<std::uint32_t> after(size());  // one past each neighbour's latest entry
  std::uint32_t kept = 0;
  for (Node i = 0; i < size(); ++i) {
    const auto begin = starts[i];
    starts[i] = kept;
    for (auto k = begin; k < starts[i + 1]; ++k) {
      const Node j = neighbours[k];
      if (after[j] > starts[i]) {
        conductances[after[j] - 1] += conductances[k];
      } else {
        neighbours[kept] = j;
        conductances[kept] = conductances[k];
        after[j] = ++kept;
      }
    }
  }
  starts.back() = kept;
  neighbours.resize(kept);
  conductances.resize(kept);
}

}  // namespace modejump::multigrid
