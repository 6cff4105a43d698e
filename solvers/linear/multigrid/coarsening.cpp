#include "solvers/linear/multigrid/coarsening.hpp"

#include <omp.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "solvers/linear/multigrid/aggregation.hpp"
#include "solvers/linear/multigrid/tasks.hpp"

namespace modejump::multigrid {
namespace {

/// Adds up the crossings between the same two nodes.
void merge_crossings(std::vector<CutEdge>& crossings) {
  const auto ends = [](const CutEdge& link) { return std::pair(link.own, link.other); };
  std::sort(crossings.begin(), crossings.end(),
            [&](const CutEdge& a, const CutEdge& b) { return ends(a) < ends(b); });
  std::vector<CutEdge> merged;
  for (const CutEdge& link : crossings) {
    if (merged.empty() || ends(merged.back()) != ends(link)) {
      merged.push_back(link);
    } else {
      merged.back().conductance += link.conductance;
    }
  }
  crossings = std::move(merged);
}

/// Makes one part of several, whose crossings still lead to nodes of the finer level.
GraphPart join_parts(std::span<GraphPart> parts, std::span<const Node> aggregates) {
  GraphPart joined;
  joined.first = parts.front().first;
  const auto append = [](auto& to, const auto& from) {
    to.insert(to.end(), from.begin(), from.end());
  };
  for (const GraphPart& part : parts) {
    append(joined.leaks, part.leaks);
    append(joined.masses, part.masses);
    append(joined.positions, part.positions);
  }
  std::vector<CutEdge> inside;
  for (const GraphPart& part : parts) {
    for (const CutEdge& link : part.crossings) {
      const Node own = part.first - joined.first + link.own;
      const Node other = aggregates[link.other];
      if (other == no_aggregate) {
        joined.leaks[own] += link.conductance;
      } else if (other < joined.first || other >= joined.first + joined.size()) {
        joined.crossings.push_back({own, other, link.conductance});
      } else if (own < other - joined.first) {
        inside.push_back({own, other - joined.first, link.conductance});
      }
    }
  }
  merge_crossings(joined.crossings);
  joined.set_links([&](auto add) {
    for (const GraphPart& part : parts) {
      const Node offset = part.first - joined.first;
      part.for_each_link([&](Node i, Node j, double g) { add(offset + i, offset + j, g); });
    }
    for (const CutEdge& link : inside) add(link.own, link.other, link.conductance);
  });
  for (GraphPart& part : parts) part = GraphPart();
  return joined;
}

/// `part(p, room)` gives each of the fine level's parts. At most `most_parts` come out.
template <class Part>
Graph coarsen_level(Index parts, Part part, Index most_parts, AggregationRules rules,
                    std::span<Node> aggregates) {
  Graph coarse(parts);
  std::vector<std::span<Node>> shares(parts);
  std::vector<std::optional<Aggregator>> workers(omp_get_max_threads());
  run_tasks(parts, [&](Index p) {
    auto& aggregator = workers[parts == 1 ? 0 : omp_get_thread_num()];
    if (!aggregator) aggregator.emplace(std::ssize(aggregates) / parts);
    const GraphPart& fine = part(p, aggregator->room());
    shares[p] = aggregates.subspan(fine.first, fine.size());
    coarse[p] = aggregator->aggregate(fine, rules, shares[p]);
    for (const auto& [own, other, conductance] : fine.crossings) {
      if (shares[p][own] == no_aggregate) continue;
      coarse[p].crossings.push_back({shares[p][own], other, conductance});
    }
  });
  workers.clear();
  for (Index p = 1; p < parts; ++p) coarse[p].first = coarse[p - 1].first + coarse[p - 1].size();
  run_tasks(parts, [&](Index p) {
    for (Node& node : shares[p]) node += node == no_aggregate ? 0 : coarse[p].first;
  });

  constexpr Index smallest_part = 8192;
  while (most_parts > 1 && node_count(coarse) < most_parts * smallest_part) most_parts /= 2;
  Graph joined(most_parts);
  const Index each = parts / most_parts;
  run_tasks(most_parts, [&](Index p) {
    joined[p] = join_parts(std::span(coarse).subspan(p * each, each), aggregates);
  });
  return joined;
}

}  // namespace

double Hierarchy::bytes() const {
  double sum = 0;
  for (const Graph& graph : graphs) {
    for (const GraphPart& part : graph) sum += part.bytes();
  }
  for (const auto& nodes : aggregates) sum += nodes.size() * sizeof(Node);
  return sum;
}

Hierarchy coarsen(const Lattice& lattice, const Slabs& slabs, const Poll& poll) {
  Hierarchy hierarchy;
  auto& [graphs, aggregates] = hierarchy;
  AggregationRules rules{.uniform_rate = lattice.least_leak_rate()};
  std::vector<Node>& finest = aggregates.emplace_back();
  finest.reserve(lattice.size());
  advise_huge_pages(finest.data(), lattice.size() * sizeof(Node));
  finest.resize(lattice.size());
  Graph next = coarsen_level(
      slabs.count(),
      [&](Index p, GraphPart& room) -> const GraphPart& {
        slabs.copy_graph(lattice, p, room);
        return room;
      },
      slabs.count(), rules, finest);
  while (node_count(next) > 0) {
    if (poll) poll();
    // Where good aggregates are too few, worse ones cost less than many more levels.
    rules.slack = node_count(next) > std::ssize(aggregates.back()) / 2 ? 2 * rules.slack : 1;
    const Graph& fine = graphs.emplace_back(std::move(next));
    const Index parts = std::ssize(fine);
    next = coarsen_level(
        parts, [&](Index p, GraphPart&) -> const GraphPart& { return fine[p]; }, (parts + 1) / 2,
        rules, aggregates.emplace_back(node_count(fine)));
    for (GraphPart& part : graphs.back()) part.positions = List<Position>();
  }
  return hierarchy;
}

}  // namespace modejump::multigrid
