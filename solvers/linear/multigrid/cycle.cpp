#include "solvers/linear/multigrid/cycle.hpp"

namespace modejump::multigrid {

KCycle::KCycle(const Lattice& lattice, const Slabs& slabs, const Hierarchy& hierarchy)
    : fine_(lattice, slabs, hierarchy.aggregates[0]) {
  Index last_doubled = lattice.size();
  for (const Graph& graph : hierarchy.graphs) {
    const Index size = node_count(graph);
    // A second step doubles the work on all levels below, so they must have shrunk by more.
    const bool doubled = 2.5 * size <= last_doubled;
    if (doubled) last_doubled = size;
    const bool regular = 6 * size <= std::ssize(hierarchy.aggregates[coarse_.size()]);
    coarse_.push_back({GraphSmoother(graph, hierarchy.aggregates[coarse_.size() + 1], regular),
                       FlexibleCg(size), Array(size), doubled ? 2 : 1});
  }
}

void KCycle::set_shift(double shift) {
  if (shift == shift_) return;
  shift_.reset();  // in case this throws
  // Where the diagonal dominates this much, smoothing alone converges as fast as a cycle.
  constexpr double dominant = 0.8;
  double share = fine_.set_shift(shift);
  for (depth_ = 0; depth_ < coarse_.size() && share > dominant; ++depth_) {
    share = coarse_[depth_].smoother.set_shift(shift);
  }
  shift_ = shift;
}

InnerProducts KCycle::apply(Smoother& smoother, FlexibleCg& cg, std::size_t level) {
  if (level == depth_) {
    smoother.descend(cg, {});
    return smoother.ascend(cg, {}, 0);
  }
  CoarseLevel& next = coarse_[level];
  smoother.descend(cg, next.cg.residual);
  next.cg.restart();
  for (int step = 0; step < next.steps; ++step) {
    next.cg.step(apply(next.smoother, next.cg, level + 1), next.solution);
  }
  // Steps between aggregates make the coarse level too stiff, and so its answer too small.
  return smoother.ascend(cg, next.solution, level == 0 ? 1.2 : 1);
}

double KCycle::bytes() const {
  double sum = fine_.bytes();
  for (const CoarseLevel& level : coarse_) {
    sum += level.smoother.bytes() + level.cg.bytes() + sizeof(double) * level.solution.size();
  }
  return sum;
}

}  // namespace modejump::multigrid
