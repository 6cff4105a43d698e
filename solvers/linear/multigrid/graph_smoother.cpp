#include "solvers/linear/multigrid/graph_smoother.hpp"

#include <algorithm>

#include "solvers/linear/multigrid/tasks.hpp"

namespace modejump::multigrid {
namespace {

// A row holds the links to later nodes only. Each loop gathers from those, and scatters to them.

/// From zero, last node first. `left` gets the residual, but for what crossings add.
void relax_backwards(const GraphPart& part, const double* reciprocals, const double* r, double* z,
                     double* left) {
  const Node* neighbours = part.neighbours.data();
  const double* g = part.conductances.data();
  for (Node i = part.size() - 1; i >= 0; --i) {
    const auto first = part.starts[i];
    const auto end = part.starts[i + 1];
    double sum = r[i];
    for (auto k = end; k-- > first;) sum += g[k] * z[neighbours[k]];
    const double value = z[i] = sum * reciprocals[i];
    left[i] = 0;
    for (auto k = first; k < end; ++k) left[neighbours[k]] += g[k] * value;
  }
}

/// Uses up `right`.
void relax_forwards(const GraphPart& part, const double* reciprocals, double* right, double* z) {
  const Node* neighbours = part.neighbours.data();
  const double* g = part.conductances.data();
  for (Node i = 0; i < part.size(); ++i) {
    const auto first = part.starts[i];
    const auto end = part.starts[i + 1];
    double sum = 0;
    for (auto k = first; k < end; ++k) sum += g[k] * z[neighbours[k]];
    const double value = z[i] = (sum + right[i]) * reciprocals[i];
    for (auto k = first; k < end; ++k) right[neighbours[k]] += g[k] * value;
  }
}

/// Without the crossings.
void multiply_part(const GraphPart& part, const double* sinks, const double* z, double* image) {
  const Node* neighbours = part.neighbours.data();
  const double* g = part.conductances.data();
  for (Node i = part.size() - 1; i >= 0; --i) {
    const double value = z[i];
    double sum = sinks[i] * value;
    for (auto k = part.starts[i]; k < part.starts[i + 1]; ++k) {
      const double flow = g[k] * (value - z[neighbours[k]]);
      sum += flow;
      image[neighbours[k]] -= flow;
    }
    image[i] = sum;
  }
}

}  // namespace

GraphSmoother::GraphSmoother(const Graph& graph, std::span<const Node> aggregates, bool regular)
    : graph_(graph),
      aggregates_(aggregates),
      regular_(regular),
      sinks_(node_count(graph)),
      reciprocals_(node_count(graph)) {}

double GraphSmoother::set_shift(double shift) {
  Vector shares(graph_.size());
  run_tasks(std::ssize(graph_), [&](Index p) {
    const GraphPart& part = graph_[p];
    List<double> degrees;
    part.sum_degrees(degrees);
    double share = 0;
    for (Node i = 0; i < part.size(); ++i) {
      const double sink = sinks_[part.first + i] = part.leaks[i] + shift * part.masses[i];
      const double diagonal = sink + degrees[i];
      // A whole floating piece stays at zero.
      reciprocals_[part.first + i] = part.leaks[i] + degrees[i] > 0 ? 1 / diagonal : 0;
      if (degrees[i] > 0) share = std::max(share, degrees[i] / diagonal);
    }
    shares[p] = share;
  });
  return largest_magnitude(shares);
}

void GraphSmoother::restrict(const GraphPart& part, const double* residual,
                             std::span<double> coarse_residual) const {
  for (Node i = part.first; i < part.first + part.size(); ++i) {
    if (aggregates_[i] != no_aggregate) coarse_residual[aggregates_[i]] += residual[i];
  }
}

void GraphSmoother::descend(FlexibleCg& cg, std::span<double> coarse_residual) {
  double* z = cg.correction.data();
  double* left = cg.image.data();
  fill(coarse_residual, 0);
  if (regular_ && cg.started() && !coarse_residual.empty()) {
    return run_tasks(std::ssize(graph_), [&](Index p) {
      std::fill_n(z + graph_[p].first, graph_[p].size(), 0.0);
      restrict(graph_[p], cg.residual.data(), coarse_residual);
    });
  }
  run_tasks(std::ssize(graph_), [&](Index p) {
    const Node first = graph_[p].first;
    relax_backwards(graph_[p], reciprocals_.data() + first, cg.residual.data() + first, z + first,
                    left + first);
  });
  if (coarse_residual.empty()) return;
  run_tasks(std::ssize(graph_), [&](Index p) {
    const GraphPart& part = graph_[p];
    for (const auto& [own, other, g] : part.crossings) left[part.first + own] += g * z[other];
    restrict(part, left, coarse_residual);
  });
}

InnerProducts GraphSmoother::ascend(FlexibleCg& cg, std::span<const double> coarse, double weight) {
  const Index parts = std::ssize(graph_);
  double* z = cg.correction.data();
  double* image = cg.image.data();
  const auto corrected = [&](Node i) {
    const bool aggregated = !coarse.empty() && aggregates_[i] != no_aggregate;
    return aggregated ? z[i] + weight * coarse[aggregates_[i]] : z[i];
  };
  // The right side, with the other parts' values before any of them changes.
  run_tasks(parts, [&](Index p) {
    const GraphPart& part = graph_[p];
    double* right = image + part.first;
    std::copy_n(cg.residual.data() + part.first, part.size(), right);
    for (const auto& [own, other, g] : part.crossings) right[own] += g * corrected(other);
  });
  run_tasks(parts, [&](Index p) {
    const GraphPart& part = graph_[p];
    const Node first = part.first;
    for (Node i = first; i < first + part.size(); ++i) z[i] = corrected(i);
    relax_forwards(part, reciprocals_.data() + first, image + first, z + first);
    multiply_part(part, sinks_.data() + first, z + first, image + first);
  });
  return sum_tasks(parts, [&](Index p) {
    const GraphPart& part = graph_[p];
    for (const auto& [own, other, g] : part.crossings) {
      image[part.first + own] += g * (z[part.first + own] - z[other]);
    }
    return cg.products(part.first, part.first + part.size());
  });
}

}  // namespace modejump::multigrid
