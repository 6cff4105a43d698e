// Conjugate gradients for A x = b that allow the preconditioner to vary, by making each direction
// conjugate to the last explicitly (Notay, "Flexible conjugate gradients", 2000).
#pragma once

#include <span>

#include "solvers/problem/array.hpp"

namespace modejump::multigrid {

/// Of the preconditioned residual z.
struct InnerProducts {
  double residual = 0;   ///< z . r
  double curvature = 0;  ///< z . A z
  double previous = 0;   ///< z . A p, for the last direction p

  InnerProducts& operator+=(const InnerProducts& other);
};

/// The largest magnitudes after a step.
struct StepSizes {
  double change = 0;
  double solution = 0;
};

/// The caller fills `residual` once. Before each step a preconditioner fills `correction` and
/// `image`, and takes their products while they are in cache.
class FlexibleCg {
 public:
  explicit FlexibleCg(Index size);

  InnerProducts products() const;
  /// Over the entries from `first` up to `end`.
  InnerProducts products(Index first, Index end) const;
  /// The next step sets x, where others add to it.
  void restart() {
    curvature_ = slope_ = 0;
    started_ = false;
  }
  bool started() const { return started_; }
  /// After a change to the residual, which is then not orthogonal to the last direction.
  void residual_changed();
  /// The residual is that of x / unit.
  StepSizes step(const InnerProducts& products, std::span<double> x, double unit = 1);
  /// Adds the correction as it is, and keeps no direction.
  StepSizes whole_step(std::span<double> x, double unit);
  /// The first step, along a `correction` of any scale.
  void step_along_guess(std::span<double> x, double unit);
  double bytes() const { return 5.0 * sizeof(double) * residual.size(); }

  Array residual;    ///< r
  Array correction;  ///< z
  Array image;       ///< A z

 private:
  StepSizes advance(double alpha, double beta, std::span<double> x, double unit);

  Array direction_;        ///< p
  Array direction_image_;  ///< A p
  double curvature_ = 0;   ///< p . A p, or 0 without a direction
  double slope_ = 0;       ///< p . r
  bool started_ = false;
};

}  // namespace modejump::multigrid
