// Red-black Gauss-Seidel on the finest level, straight from the lattice's conductances.
#pragma once

#include "solvers/linear/multigrid/slabs.hpp"
#include "solvers/linear/multigrid/smoother.hpp"

namespace modejump::multigrid {

class LatticeSmoother : public Smoother {
 public:
  /// The arguments must outlive it.
  LatticeSmoother(const Lattice& lattice, const Slabs& slabs, std::span<const Node> aggregates);

  double set_shift(double shift) override;
  void descend(FlexibleCg& cg, std::span<double> coarse_residual) override;
  InnerProducts ascend(FlexibleCg& cg, std::span<const double> coarse, double weight) override;
  double bytes() const override { return sizeof(double) * shifted_leaks_.size(); }

 private:
  struct Row;
  Row row(const Slabs::Coordinates& start);

  const Lattice& lattice_;
  const Slabs& slabs_;
  std::span<const Node> aggregates_;
  Vector zeros_;                   ///< the conductances of a row along an axis that is not there
  Vector alternating_;             ///< 0, 1, 0, 1 and so on along a row
  Array work_;                     ///< a row for each slab
  Array shifted_leaks_;            ///< leak + shift mass, once a shift is not zero
  const double* sinks_ = nullptr;  ///< those, or the plain leaks
  /// False if a periodic axis is odd, so that points of one colour meet.
  bool two_coloured_ = true;
};

}  // namespace modejump::multigrid
