// Cuts the lines along one axis of an array into the blocks that the kernels take.
#pragma once

#include <algorithm>

#include "solvers/modal/kernels/kernels.hpp"

namespace modejump {

class Sweep {
 public:
  /// The array covers `box`. Lines before the first of `unknowns` or after the last are left out,
  /// which keeps the walls from adding a nearly empty block.
  Sweep(const Box& box, const Box& unknowns, int axis)
      : axis_(axis), length_(box.count[axis]), stride_(box.stride(axis)), width_(kernels().lines) {
    const Box active = box.within(unknowns);
    if (active.size() == 0) return;
    const Index first = box.offset(active.first);
    const Index last = box.offset(active.point(active.size() - 1));
    first_ = axis == 0 ? first / length_ : first % stride_;
    end_ = (axis == 0 ? last / length_ : last % stride_) + 1;
    per_layer_ = (end_ - first_ + width_ - 1) / width_;
    size_ = per_layer_ * (axis == 0 ? 1 : box.size() / (stride_ * length_));
  }

  Index size() const { return size_; }
  /// The number of a block's first line: along x its row, otherwise its offset in its layer.
  Index first_line(Index block) const { return first_ + block % per_layer_ * width_; }

  Lines lines(double* data, Index block) const {
    const Index first = first_line(block);
    const Index count = std::min(width_, end_ - first);
    if (axis_ == 0) return {data + first * length_, 1, length_, count};
    return {data + block / per_layer_ * stride_ * length_ + first, stride_, 1, count};
  }

 private:
  int axis_;
  Index length_;
  Index stride_;
  Index width_;
  Index first_ = 0;
  Index end_ = 0;
  Index per_layer_ = 0;
  Index size_ = 0;
};

}  // namespace modejump
