// The K-cycle: each coarse level is solved by two steps of flexible conjugate gradients, which the
// levels below it precondition (Notay and Vassilevski, "Recursive Krylov-based multigrid cycles",
// 2008). That keeps the convergence of two levels, which a V-cycle of plain aggregates loses.
#pragma once

#include "solvers/linear/multigrid/coarsening.hpp"
#include "solvers/linear/multigrid/graph_smoother.hpp"
#include "solvers/linear/multigrid/lattice_smoother.hpp"

namespace modejump::multigrid {

class KCycle {
 public:
  /// The arguments must outlive it.
  KCycle(const Lattice& lattice, const Slabs& slabs, const Hierarchy& hierarchy);

  void set_shift(double shift);
  /// Fills `cg.correction` and `cg.image` from `cg.residual`.
  InnerProducts precondition(FlexibleCg& cg) { return apply(fine_, cg, 0); }
  double bytes() const;

 private:
  struct CoarseLevel {
    GraphSmoother smoother;
    FlexibleCg cg;
    Array solution;
    int steps;
  };

  InnerProducts apply(Smoother& smoother, FlexibleCg& cg, std::size_t level);

  LatticeSmoother fine_;
  std::vector<CoarseLevel> coarse_;
  std::optional<double> shift_;
  std::size_t depth_ = 0;  ///< how many coarse levels this shift needs
};

}  // namespace modejump::multigrid
