// Gauss-Seidel within each part of a coarse level, and Jacobi between the parts.
#pragma once

#include "solvers/linear/multigrid/graph.hpp"
#include "solvers/linear/multigrid/smoother.hpp"

namespace modejump::multigrid {

class GraphSmoother : public Smoother {
 public:
  /// The arguments must outlive it. On a `regular` level, which came from nearly whole blocks, one
  /// cycle leaves the residual smooth enough for the next.
  GraphSmoother(const Graph& graph, std::span<const Node> aggregates, bool regular);

  double set_shift(double shift) override;
  void descend(FlexibleCg& cg, std::span<double> coarse_residual) override;
  InnerProducts ascend(FlexibleCg& cg, std::span<const double> coarse, double weight) override;
  double bytes() const override { return 2.0 * sizeof(double) * sinks_.size(); }

 private:
  void restrict(const GraphPart& part, const double* residual,
                std::span<double> coarse_residual) const;

  const Graph& graph_;
  std::span<const Node> aggregates_;
  bool regular_;
  Array sinks_;        ///< leak + shift mass
  Array reciprocals_;  ///< of the diagonal
};

}  // namespace modejump::multigrid
