#include "solvers/modal/transform/split_sum.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/modal/transform/tasks.hpp"

namespace modejump {
namespace {

constexpr Index tile_columns = 16;

/// H, or 0 if there is none. It leaves V even where it can, which is cheaper.
Index choose_height(Index cells) {
  constexpr Index shortest = 8;
  constexpr Index longest = 1 << 17;
  const Index area = cells % 2 == 0 ? cells / 2 : cells;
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

/// The sum over s of wave(2 pi q s / V).
LinePlan row_plan(Wave wave, Index period, bool half_modes) {
  if (period % 2 == 0) return padded_plan({wave, period / 2, false, half_modes});
  // The even points of the sum on V cells, with the upper half of its modes zero.
  LinePlan plan = padded_plan({wave, period, false, half_modes});
  const Index kept = period / 2 + 1;
  for (Index s = kept; s <= period; ++s) plan.cleared.push_back(plan.inputs[s].position);
  for (Index q = 0; q < kept; ++q) plan.outputs[q] = plan.outputs[2 * q];
  plan.inputs.resize(kept);
  plan.outputs.resize(kept);
  return plan;
}

}  // namespace

std::optional<Index> SplitSum::longest_part(Index cells) {
  const Index height = choose_height(cells);
  if (height == 0) return std::nullopt;
  return cells / height / (cells % 2 == 0 ? 2 : 1);
}

SplitSum::SplitSum(const TrigSum& sum)
    : sum_(sum),
      height_(choose_height(sum.cells)),
      period_(sum.cells / height_),
      width_(period_ / 2) {
  const Wave other = sum.wave == Wave::sine ? Wave::cosine : Wave::sine;
  for (const int m : {0, 1}) {
    matrices_[m] = Array((height_ + 1) * (width_ + 1));
    down_[m] = padded_plan({m == 0 ? Wave::cosine : Wave::sine, height_, sum.half_points, false});
    along_[m] = row_plan(m == 0 ? sum.wave : other, period_, sum.half_modes);
  }
}

void SplitSum::read(const Read& source) {
  for (const int m : {0, 1}) {
    blocks_.reserve(down_[m]);
    blocks_.reserve(along_[m]);
  }
  blocks_.reserve(tile_columns * pitch());
  run_tasks(height_ + 1, sum_.cells, [&](Index b) { fold(source, b); });
  const Index lines = kernels().lines;
  const Index columns = width_ + 1;
  const Index per_matrix = (columns + lines - 1) / lines;
  run_tasks(2 * per_matrix, sum_.cells, [&](Index task) {
    const int m = task < per_matrix ? 0 : 1;
    const Index s = task % per_matrix * lines;
    kernels().transform(down_[m], {row(m, 0) + s, columns, 1, std::min(lines, columns - s)},
                        blocks_.mine());
  });
}

void SplitSum::write(const Write& sink) {
  const Index lines = kernels().lines;
  const Index rows = sum_.half_points ? height_ : height_ + 1;
  run_tasks((rows + lines - 1) / lines, sum_.cells, [&](Index task) {
    const Index first = task * lines;
    const Index count = std::min(lines, rows - first);
    for (Index r = first; r < first + count; ++r) rotate(r);
    for (const int m : {0, 1}) {
      kernels().transform(along_[m], {row(m, first), 1, width_ + 1, count}, blocks_.mine());
    }
  });
  run_tasks(width_ / tile_columns + 1, sum_.cells,
            [&](Index tile) { unfold(tile * tile_columns, sink); });
}

void SplitSum::fold(const Read& source, Index b) {
  // The modes from -V / 2 to V / 2 around the row's middle one, with zeros beyond the ends of the
  // line.
  double* around = blocks_.mine() + width_;
  const Index middle = period_ * b - sum_.twice_mode(0) / 2;
  const Index first = std::max(-width_, -middle);
  const Index end = std::min(width_ + 1, sum_.size() - middle);
  std::fill(around - width_, around + first, 0);
  source(middle + first, end - first, around + first);
  std::fill(around + end, around + width_ + 1, 0);

  const double* mirrored = around - (sum_.half_modes ? 1 : 0);
  double* sums = row(sum_.wave == Wave::sine ? 1 : 0, b);
  double* differences = row(sum_.wave == Wave::sine ? 0 : 1, b);
#pragma omp simd
  for (Index s = 0; s < width_; ++s) {
    sums[s] = around[s] + mirrored[-s];
    differences[s] = around[s] - mirrored[-s];
  }
  // The highest s lies beyond the border between two rows, on it, or before it. A mode on the
  // border, or in the middle of a row, counts once.
  const Index beyond = 2 * width_ + (sum_.half_modes ? 1 : 0) - period_;
  const double above = beyond <= 0 ? around[width_] : 0;
  const double below = beyond < 0 ? around[-width_] : 0;
  sums[width_] = above + below;
  differences[width_] = above - below;
  if (!sum_.half_modes) sums[0] = differences[0] = around[0];
}

void SplitSum::rotate(Index r) {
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

void SplitSum::unfold(Index first, const Write& sink) {
  // The points from -H to H around each column's middle one.
  const auto around = [&, tile = blocks_.mine()](Index i) { return tile + i * pitch() + height_; };
  const Index count = std::min(tile_columns, width_ + 1 - first);
  const Index half = sum_.half_points ? 1 : 0;
  const double sign = sum_.wave == Wave::sine ? 1 : -1;
  for (Index r = 0; r <= height_ - half; ++r) {
    for (const int m : {0, 1}) {
      const double* later = row(m, std::min(r + 8, height_)) + first;
      for (const Index i : {Index{0}, count / 2, count - 1}) __builtin_prefetch(later + i);
    }
    const double* even = row(0, r) + first;
    const double* odd = row(1, r) + first;
    for (Index i = 0; i < count; ++i) {
      around(i)[-r - half] = even[i] - sign * odd[i];
      around(i)[r] = even[i] + sign * odd[i];
    }
  }
  for (Index i = 0; i < count; ++i) {
    // A whole point on the border between two columns is the lower one's.
    const Index middle = 2 * height_ * (first + i) - sum_.twice_point(0) / 2;
    const Index from = std::max(1 - half - height_, -middle);
    const Index end = std::min(1 - half + height_, sum_.size() - middle);
    sink(middle + from, end - from, around(i) + from);
  }
}

}  // namespace modejump
