#include "solvers/linear/multigrid/aggregation.hpp"

#include <algorithm>
#include <array>

namespace modejump::multigrid {
namespace {

constexpr int position_bits = 21;
constexpr Position odd_bits = 1 | Position{1} << position_bits | Position{1} << 2 * position_bits;

/// The largest mu that a pass accepts, or 0.
struct QualityBounds {
  double aligned;    ///< for a pair within one block of 2 x 2 x 2
  double unaligned;  ///< for any other pair
  double joining;    ///< for a node left over that joins a pair
};

// Blocks come first, or one irregular pair would stagger all the aggregates behind it. The last
// pass is strict, as mu underrates long aggregates: it is 4 for a line of eight, and truly 13.
constexpr std::array<QualityBounds, 3> passes{{{4, 0, 0}, {4, 4, 0}, {4, 2.5, 5}}};

class Pairing {
 public:
  /// `degrees` are those of the level's own nodes, summed over what earlier passes have joined.
  Pairing(const GraphPart& part, const Vector& degrees)
      : part_(part), reciprocals_(part.size()), leaders_(part.size(), single) {
    for (Node i = 0; i < part.size(); ++i) reciprocals_[i] = 1 / degrees[i];
  }

  void leave_out(Node i) { leaders_[i] = no_aggregate; }

  /// Gives each single node the best single neighbour whose position agrees in these bits.
  void pair(double bound, Position bits) {
    for (Node i = 0; i < part_.size() && bound > 0; ++i) {
      if (leaders_[i] != single) continue;
      Node best = i;
      double needed = 1 / bound;
      for (auto k = part_.starts[i]; k < part_.starts[i + 1]; ++k) {
        const Node j = part_.neighbours[k];
        if (leaders_[j] != single || ((part_.positions[i] ^ part_.positions[j]) & bits)) continue;
        if (const double found = strength(i, j, part_.conductances[k]); found > needed) {
          best = j;
          needed = 1.25 * found;  // near ties go to the first, which keeps pairs parallel
        }
      }
      if (best != i) leaders_[i] = leaders_[best] = i;
    }
  }

  /// Pairs alone would take one neighbour a pass from a node that has thousands.
  void join_pairs(double bound) {
    if (bound == 0) return;
    Vector needed(part_.size(), 1 / bound);
    std::vector<Node> joined = leaders_;
    part_.for_each_link([&](Node i, Node j, double conductance) {
      if (leaders_[j] == single) std::swap(i, j);
      if (leaders_[i] != single || leaders_[j] < 0) return;
      // The link must matter to the newcomer, or a weak node could bridge two strong ones.
      if (const double found = conductance * reciprocals_[i]; found > needed[i]) {
        joined[i] = leaders_[j];
        needed[i] = found;
      }
    });
    leaders_ = std::move(joined);
  }

  /// Writes each node's group, and returns how many there are.
  Node number(std::span<Node> groups) const {
    Node count = 0;
    for (Node i = 0; i < part_.size(); ++i) {
      groups[i] = leaders_[i] == single || leaders_[i] == i ? count++ : no_aggregate;
    }
    for (Node i = 0; i < part_.size(); ++i) groups[i] = groups[leaders_[i] < 0 ? i : leaders_[i]];
    return count;
  }

 private:
  static constexpr Node single = -2;

  /// 1 / mu
  double strength(Node i, Node j, double conductance) const {
    return conductance * (reciprocals_[i] + reciprocals_[j]);
  }

  const GraphPart& part_;
  Vector reciprocals_;
  std::vector<Node> leaders_;  ///< the first node of each node's pair
};

Vector sum_by_group(const Vector& values, std::span<const Node> groups, Node count) {
  Vector sums(count);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (groups[i] != no_aggregate) sums[groups[i]] += values[i];
  }
  return sums;
}

/// The Galerkin product. A link to a node that is left out becomes a leak.
GraphPart contract(const GraphPart& part, std::span<const Node> groups, Node count) {
  GraphPart coarse;
  coarse.leaks = sum_by_group(part.leaks, groups, count);
  coarse.masses = sum_by_group(part.masses, groups, count);
  coarse.positions.resize(count);
  for (Node i = part.size() - 1; i >= 0; --i) {
    if (groups[i] != no_aggregate) coarse.positions[groups[i]] = part.positions[i];
  }
  bool leaks_added = false;
  coarse.set_links([&](auto add) {
    part.for_each_link([&](Node i, Node j, double conductance) {
      const auto [low, high] = std::minmax(groups[i], groups[j]);
      if (low != no_aggregate) return add(low, high, conductance);
      if (high != no_aggregate && !leaks_added) coarse.leaks[high] += conductance;
    });
    leaks_added = true;
  });
  return coarse;
}

}  // namespace

Position position_of(std::int64_t x, std::int64_t y, std::int64_t z) {
  constexpr Position mask = (Position{1} << position_bits) - 1;
  return (x & mask) | (y & mask) << position_bits | (z & mask) << 2 * position_bits;
}

GraphPart aggregate(const GraphPart& part, double slack, std::span<Node> aggregates) {
  Vector degrees = part.degrees();
  GraphPart coarse;
  std::vector<Node> later_groups;
  for (const QualityBounds& bounds : passes) {
    const bool first = &bounds == passes.data();
    const GraphPart& fine = first ? part : coarse;
    Pairing pairing(fine, degrees);
    for (Node i = 0; first && i < part.size(); ++i) {
      // Smoothing is enough for a node that mostly leaks, or that has no link.
      if (part.leaks[i] >= degrees[i]) pairing.leave_out(i);
    }
    pairing.pair(slack * bounds.aligned, ~odd_bits);
    pairing.pair(slack * bounds.unaligned, 0);
    pairing.join_pairs(slack * bounds.joining);

    if (!first) later_groups.resize(fine.size());
    const std::span<Node> groups = first ? aggregates : later_groups;
    const Node count = pairing.number(groups);
    degrees = sum_by_group(degrees, groups, count);
    coarse = contract(fine, groups, count);
    if (first) continue;
    for (Node& group : aggregates) group = group == no_aggregate ? group : groups[group];
  }
  for (Position& position : coarse.positions) position = (position & ~odd_bits) >> 1;
  return coarse;
}

}  // namespace modejump::multigrid
