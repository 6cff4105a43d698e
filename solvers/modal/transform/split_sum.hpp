// A long sine or cosine sum as short ones down the columns and along the rows of two matrices.
//
// Write cells = H V, a mode as V b +- s with 0 <= s <= V / 2, and a point as 2 H q +- r with
// 0 <= r <= H. Up to whole turns the angle is pi (r b / H + r s / cells + 2 q s / V), with signs:
//   1. add and subtract the modes of opposite s,
//   2. sum over b: cosines in one matrix, sines in the other,
//   3. rotate the two into each other by pi r s / cells,
//   4. sum over s,
//   5. add and subtract the results for the points of opposite r.
#pragma once

#include <array>
#include <functional>
#include <optional>

#include "solvers/modal/transform/blocks.hpp"

namespace modejump {

class SplitSum {
 public:
  /// Each handles `count` neighbours from `first` on, and is called on several threads at once.
  using Read = std::function<void(Index first, Index count, double* input)>;
  using Write = std::function<void(Index first, Index count, const double* sums)>;

  /// The cells of the longest short sum; none if no factor gives matrices near enough to square.
  static std::optional<Index> longest_part(Index cells);
  explicit SplitSum(const TrigSum& sum);

  /// Steps 1 and 2. Call both outside parallel regions.
  void read(const Read& source);
  /// Steps 3 to 5. It hands over every sum once.
  void write(const Write& sink);

 private:
  double* row(int matrix, Index i) { return matrices_[matrix].data() + i * (width_ + 1); }
  /// Room for the points of one column, padded so that columns do not collide in cache.
  Index pitch() const { return 2 * height_ + 8; }
  void fold(const Read& source, Index b);
  void rotate(Index r);
  void unfold(Index first, const Write& sink);

  TrigSum sum_;
  Index height_;
  Index period_;  ///< V
  Index width_;   ///< the highest s, and the highest q
  std::array<Array, 2> matrices_;
  std::array<LinePlan, 2> down_;
  std::array<LinePlan, 2> along_;
  Blocks blocks_;
};

}  // namespace modejump
