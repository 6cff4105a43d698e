// One axis's change between points and modes, in the conventions of AxisBasis.
#pragma once

#include <array>
#include <memory>

#include "solvers/modal/basis/axis_basis.hpp"
#include "solvers/modal/transform/line_plan.hpp"
#include "solvers/modal/transform/long_sum.hpp"

namespace modejump {

enum class Direction { to_modes, to_points };

class AxisTransform {
 public:
  /// For a grid with `lines` lines along the axis. The basis must outlive this.
  AxisTransform(const AxisBasis& basis, Index lines);

  /// Whether lines go through the kernels a block at a time. Otherwise they are few or very long,
  /// and go one by one.
  static bool by_blocks(const Axis& axis, Index lines);
  /// An upper estimate of the bytes held, working memory included.
  static double memory(const Axis& axis, Index lines, int threads);

  bool by_blocks() const { return by_blocks_; }
  const LinePlan& plan(Direction direction) const { return plans_[static_cast<int>(direction)]; }
  /// Transforms the unknowns of one line in place. Call it outside parallel regions.
  void run_line(Direction direction, double* line, Index stride);

 private:
  void plan_blocks();

  const AxisBasis* basis_;
  bool by_blocks_;
  Array matrix_;  ///< the modes, if they are applied as a matrix
  std::array<LinePlan, 2> plans_;
  std::unique_ptr<LongSum> long_sum_;  ///< as large as a line, so only one direction's is kept
  Direction long_direction_ = Direction::to_modes;
};

}  // namespace modejump
