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

constexpr Node single = -2;

void sum_by_group(const List<double>& values, std::span<const Node> groups, Node count,
                  List<double>& sums) {
  sums.assign(count, 0);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (groups[i] != no_aggregate) sums[groups[i]] += values[i];
  }
}

/// The Galerkin product. A link to a node that is left out becomes a leak.
void contract(const GraphPart& part, std::span<const Node> groups, Node count, GraphPart& coarse) {
  sum_by_group(part.leaks, groups, count, coarse.leaks);
  sum_by_group(part.masses, groups, count, coarse.masses);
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
}

}  // namespace

Position position_of(std::int64_t x, std::int64_t y, std::int64_t z) {
  constexpr Position mask = (Position{1} << position_bits) - 1;
  return (x & mask) | (y & mask) << position_bits | (z & mask) << 2 * position_bits;
}

Aggregator::Aggregator(Index nodes)
    : block_(32 * nodes + 1), memory_(block_.data(), sizeof(double) * block_.size()) {}

/// Gives each single node the best single neighbour whose position agrees in these bits.
void Aggregator::pair(const GraphPart& part, double bound, Position bits) {
  for (Node i = 0; i < part.size() && bound > 0; ++i) {
    if (leaders_[i] != single) continue;
    Node best = i;
    double needed = 1 / bound;
    for (auto k = part.starts[i]; k < part.starts[i + 1]; ++k) {
      const Node j = part.neighbours[k];
      if (leaders_[j] != single || ((part.positions[i] ^ part.positions[j]) & bits) != 0) continue;
      const double strength = part.conductances[k] * (reciprocals_[i] + reciprocals_[j]);
      if (strength > needed) {
        best = j;
        needed = 1.25 * strength;  // near ties go to the first, which keeps pairs parallel
      }
    }
    if (best != i) leaders_[i] = leaders_[best] = i;
  }
}

/// Lets single nodes join pairs, or a node with thousands of neighbours would take one a pass.
void Aggregator::join_pairs(const GraphPart& part, double bound) {
  if (bound == 0) return;
  Vector needed(part.size(), 1 / bound);
  List<Node> joined = leaders_;
  part.for_each_link([&](Node i, Node j, double conductance) {
    if (leaders_[j] == single) std::swap(i, j);
    if (leaders_[i] != single || leaders_[j] < 0) return;
    // The link must matter to the newcomer, or a weak node could bridge two strong ones.
    if (const double strength = conductance * reciprocals_[i]; strength > needed[i]) {
      joined[i] = leaders_[j];
      needed[i] = strength;
    }
  });
  leaders_ = joined;
}

/// Writes each node's group, and returns how many there are.
Node Aggregator::number_groups(std::span<Node> groups) const {
  const auto size = static_cast<Node>(groups.size());
  Node count = 0;
  for (Node i = 0; i < size; ++i) {
    groups[i] = leaders_[i] == single || leaders_[i] == i ? count++ : no_aggregate;
  }
  for (Node i = 0; i < size; ++i) groups[i] = groups[leaders_[i] < 0 ? i : leaders_[i]];
  return count;
}

GraphPart Aggregator::aggregate(const GraphPart& part, AggregationRules rules,
                                std::span<Node> aggregates) {
  part.sum_degrees(degrees_);
  const GraphPart* fine = &part;
  for (std::size_t pass = 0; pass < passes.size(); ++pass) {
    reciprocals_.resize(fine->size());
    for (Node i = 0; i < fine->size(); ++i) reciprocals_[i] = 1 / degrees_[i];
    leaders_.assign(fine->size(), single);
    for (Node i = 0; pass == 0 && i < part.size(); ++i) {
      // Smoothing is enough for a node that mostly leaks, or that has no link.
      const double leak = std::max(0.0, part.leaks[i] - rules.uniform_rate * part.masses[i]);
      if (leak >= degrees_[i]) leaders_[i] = no_aggregate;
    }
    pair(*fine, rules.slack * passes[pass].aligned, ~odd_bits);
    pair(*fine, rules.slack * passes[pass].unaligned, 0);
    join_pairs(*fine, rules.slack * passes[pass].joining);

    if (pass > 0) groups_.resize(fine->size());
    const std::span<Node> groups = pass == 0 ? aggregates : groups_;
    const Node count = number_groups(groups);
    sum_by_group(degrees_, groups, count, reciprocals_);
    std::swap(degrees_, reciprocals_);
    contract(*fine, groups, count, contracted_[pass % 2]);
    fine = &contracted_[pass % 2];
    if (pass == 0) continue;
    for (Node& group : aggregates) group = group == no_aggregate ? group : groups[group];
  }
  GraphPart coarse = *fine;
  for (Position& position : coarse.positions) position = (position & ~odd_bits) >> 1;
  return coarse;
}

}  // namespace modejump::multigrid
