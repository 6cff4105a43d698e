// A long sine or cosine sum as short ones down the columns and along the rows of two matrices.
//
// Write cells = 2 H W, a mode as 2 W b +- s with 0 <= s <= W, and a point as 2 H q +- r with
// 0 <= r <= H. Up to whole turns the angle is pi (r b / H + r s / cells + q s / W), with signs. So:
//   1. add and subtract the modes of opposite s,
//   2. sum over b: cosines in one matrix, sines in the other,
//   3. rotate the two into each other by pi r s / cells,
//   4. sum over s,
//   5. add and subtract the results for the points of opposite r.
#include <algorithm>
#include <array>
#include <cmath>

#include "solvers/modal/transform/blocks.hpp"
#include "solvers/modal/transform/long_sum.hpp"

namespace modejump {
namespace {

/// H, or 0 if no factor gives a matrix that is near enough to square.
Index choose_height(const TrigSum& sum) {
  constexpr Index shortest = 8;
  constexpr Index longest = 1 << 17;
  if (sum.wave == Wave::periodic || sum.cells % 2 != 0) return 0;
  const Index area = sum.cells / 2;
  for (auto height = static_cast<Index>(std::sqrt(area)); height >= shortest; --height) {
    if (area % height == 0) return area / height <= longest ? height : 0;
  }
  return 0;
}

/// On a line of cells + 1 elements, where index i stands for i or i + 1/2.
LinePlan padded_plan(const TrigSum& sum) {
  LinePlan plan = plan_line(sum);
  plan.pad(sum.cells + 1, sum.twice_mode(0) / 2, sum.twice_point(0) / 2);
  return plan;
}

class SplitSum : public LongSum {
 public:
  SplitSum(const TrigSum& sum, Index height)
      : sum_(sum), height_(height), width_(sum.cells / 2 / height) {
    const Wave other = sum.wave == Wave::sine ? Wave::cosine : Wave::sine;
    for (const int m : {0, 1}) {
      matrices_[m] = Array((height_ + 1) * (width_ + 1));
      down_[m] = padded_plan({m == 0 ? Wave::cosine : Wave::sine, height_, sum.half_points, false});
      along_[m] = padded_plan({m == 0 ? sum.wave : other, width_, false, sum.half_modes});
    }
  }

  void run(double* values) override {
    for (const int m : {0, 1}) {
      blocks_.reserve(down_[m]);
      blocks_.reserve(along_[m]);
    }
    const Index lines = kernels().lines;
    const Index columns = width_ + 1;
    const Index rows = sum_.half_points ? height_ : height_ + 1;
#pragma omp parallel if (sum_.cells >= parallel_threshold)
    {
#pragma omp for
      for (Index b = 0; b <= height_; ++b) fold(values, b);
#pragma omp for collapse(2)
      for (int m = 0; m < 2; ++m) {
        for (Index s = 0; s < columns; s += lines) {
          kernels().transform(down_[m], {row(m, 0) + s, columns, 1, std::min(lines, columns - s)},
                              blocks_.mine());
        }
      }
#pragma omp for
      for (Index first = 0; first < rows; first += lines) {
        const Index count = std::min(lines, rows - first);
        for (Index r = first; r < first + count; ++r) rotate(r);
        for (const int m : {0, 1}) {
          kernels().transform(along_[m], {row(m, first), 1, columns, count}, blocks_.mine());
        }
        unfold(first, count, values);
      }
    }
  }

 private:
  double* row(int matrix, Index i) { return matrices_[matrix].data() + i * (width_ + 1); }

  void fold(const double* values, Index b) {
    const Index half = sum_.half_modes ? 1 : 0;
    const Index middle = 2 * width_ * b - sum_.twice_mode(0) / 2;
    const Index size = sum_.size();
    const auto mode = [&](Index k) { return k >= 0 && k < size ? values[k] : 0.0; };
    double* sums = row(sum_.wave == Wave::sine ? 1 : 0, b);
    double* differences = row(sum_.wave == Wave::sine ? 0 : 1, b);
    for (Index s = 0; s < width_; ++s) {
      const double above = mode(middle + s);
      const double below = mode(middle - s - half);
      sums[s] = above + below;
      differences[s] = above - below;
    }
    // A mode on the border between two rows, or in the middle of one, counts once.
    sums[width_] = differences[width_] = sum_.half_modes ? 0 : mode(middle + width_);
    if (!sum_.half_modes) sums[0] = differences[0] = mode(middle);
  }

  void rotate(Index r) {
    // Each rotation is the product of a coarse and a fine one, which saves most of the sines.
    constexpr Index fine_steps = 32;
    const Index twice_r = 2 * r + (sum_.half_points ? 1 : 0);
    std::array<double, fine_steps> fine_cos{};
    std::array<double, fine_steps> fine_sin{};
    for (Index i = 0; i < fine_steps; ++i) {
      const Complex fine = unit_root(twice_r * (2 * i + (sum_.half_modes ? 1 : 0)), 4 * sum_.cells);
      fine_cos[i] = fine.re;
      fine_sin[i] = fine.im;
    }
    for (Index s = 0; s <= width_; s += fine_steps) {
      const Complex coarse = unit_root(twice_r * s, 2 * sum_.cells);
      double* x = row(0, r) + s;
      double* y = row(1, r) + s;
      const Index count = std::min(fine_steps, width_ + 1 - s);
#pragma omp simd
      for (Index i = 0; i < count; ++i) {
        const double cosine = coarse.re * fine_cos[i] - coarse.im * fine_sin[i];
        const double sine = coarse.re * fine_sin[i] + coarse.im * fine_cos[i];
        const double rotated = x[i] * cosine - y[i] * sine;
        y[i] = x[i] * sine + y[i] * cosine;
        x[i] = rotated;
      }
    }
  }

  void unfold(Index first, Index count, double* values) {
    const Index half = sum_.half_points ? 1 : 0;
    const double sign = sum_.wave == Wave::sine ? 1 : -1;
    const Index size = sum_.size();
    const Index columns = width_ + 1;
    for (Index q = 0; q <= width_; ++q) {
      const Index middle = 2 * height_ * q - sum_.twice_point(0) / 2;
      const double* even = row(0, first) + q;
      const double* odd = row(1, first) + q;
      for (Index r = first; r < first + count; ++r, even += columns, odd += columns) {
        const Index above = middle + r;
        const Index below = middle - r - half;
        if (above >= 0 && above < size) values[above] = *even + sign * *odd;
        if (below >= 0 && below < size && below != above && r < height_) {
          values[below] = *even - sign * *odd;
        }
      }
    }
  }

  TrigSum sum_;
  Index height_;
  Index width_;
  std::array<Array, 2> matrices_;
  std::array<LinePlan, 2> down_;
  std::array<LinePlan, 2> along_;
  Blocks blocks_;
};

}  // namespace

bool can_split(const TrigSum& sum) { return choose_height(sum) > 0; }

std::unique_ptr<LongSum> plan_split_sum(const TrigSum& sum) {
  return std::make_unique<SplitSum>(sum, choose_height(sum));
}

}  // namespace modejump
