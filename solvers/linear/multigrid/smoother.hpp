// The two halves of a cycle on one level, for A = shift M + K.
#pragma once

#include "solvers/linear/multigrid/flexible_cg.hpp"

namespace modejump::multigrid {

class Smoother {
 public:
  virtual ~Smoother() = default;

  /// Returns the largest share of a diagonal entry that comes from links.
  virtual double set_shift(double shift) = 0;
  /// Smooths `cg.correction` from zero, and sums what is left of the residual over each aggregate,
  /// unless `coarse_residual` is empty.
  virtual void descend(FlexibleCg& cg, std::span<double> coarse_residual) = 0;
  /// Adds `weight` times each aggregate's value, if there are any, smooths, and fills `cg.image`.
  virtual InnerProducts ascend(FlexibleCg& cg, std::span<const double> coarse, double weight) = 0;
  virtual double bytes() const = 0;
};

}  // namespace modejump::multigrid
