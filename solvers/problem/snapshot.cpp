#include "solvers/problem/snapshot.hpp"

#include <fmt/core.h>
#include <omp.h>

#include <algorithm>
#include <cmath>

#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

struct RowSummary {
  double minimum;
  double maximum;
  double sum;
};

/// Separate accumulators let the compiler use vectors without reordering any sum.
#if defined(__x86_64__) && !defined(__clang__)
__attribute__((target_clones("avx512f", "avx2", "default")))
#endif
RowSummary
summarise(const double* values, Index count) {
  constexpr int ways = 16;
  RowSummary result{values[0], values[0], 0};
  Index i = 0;
  if (count >= 2 * ways) {
    std::array<double, ways> low{};
    std::copy_n(values, ways, low.begin());
    auto high = low;
    auto sum = low;
    for (i = ways; i + ways <= count; i += ways) {
#pragma omp simd
      for (int w = 0; w < ways; ++w) {
        const double value = values[i + w];
        low[w] = low[w] < value ? low[w] : value;
        high[w] = high[w] > value ? high[w] : value;
        sum[w] += value;
      }
    }
    for (int w = 0; w < ways; ++w) {
      result = {std::min(result.minimum, low[w]), std::max(result.maximum, high[w]),
                result.sum + sum[w]};
    }
  }
  for (; i < count; ++i) {
    result = {std::min(result.minimum, values[i]), std::max(result.maximum, values[i]),
              result.sum + values[i]};
  }
  return result;
}

/// Short sums keep the mean of a long row accurate, and let threads share it.
RowSummary summarise_long(const double* values, Index count) {
  constexpr Index piece = 8192;
  if (count <= piece) return summarise(values, count);
  double minimum = values[0];
  double maximum = values[0];
  long double sum = 0;
#pragma omp parallel for reduction(min : minimum) reduction(max : maximum) reduction(+ : sum) \
    if (count >= parallel_threshold && omp_in_parallel() == 0)
  for (Index first = 0; first < count; first += piece) {
    const RowSummary summary = summarise(values + first, std::min(piece, count - first));
    minimum = std::min(minimum, summary.minimum);
    maximum = std::max(maximum, summary.maximum);
    sum += summary.sum;
  }
  return {minimum, maximum, static_cast<double>(sum)};
}

std::vector<double> sample_known(const Problem& problem, const Load& load, const Patch& patch,
                                 Instant instant) {
  const double factor = problem.factor(load, instant);
  if (const auto value = load.field.constant()) return {*value == 0 ? 0 : *value * factor};
  std::vector<double> values(patch.box.size());
  load.field.scaled(factor).sample_unchecked(patch, instant.time, values);
  return values;
}

}  // namespace

SnapshotFinisher::SnapshotFinisher(const Problem& problem, const Body& body, Instant instant,
                                   std::span<double> values)
    : problem_(problem), body_(body), instant_(instant), values_(values) {
  const Grid& grid = problem.grid;
  slab_ = grid.slab();
  for (int a = 0; a < grid.rank(); ++a) {
    for (const int side : {0, 1}) {
      if (!grid.axes[a].has_known_node(side)) continue;
      const Load& load = problem.data({a, side});
      const Patch patch = Patch::on_face(grid, slab_, {a, side});
      walls_[a][side] = sample_known(problem, load, patch, instant);
      load.field.require_finite(patch, instant.time, walls_[a][side]);
    }
  }
  if (body.empty()) return;
  const Patch patch{&grid, slab_};
  outside_ = sample_known(problem, problem.outside, patch, instant);
  if (outside_.size() != body.size()) return;
  for (Index i = 0; i < slab_.size(); ++i) {
    if (body[i] != 0) outside_[i] = 0;
  }
  problem.outside.field.require_finite(patch, instant.time, outside_);
}

double SnapshotFinisher::wall_value(Face face, Point point) const {
  const std::vector<double>& wall = walls_[face.axis][face.side];
  if (wall.size() == 1) return wall[0];
  point[face.axis] = 0;
  return wall[slab_.with(face.axis, 0, 1).offset(point)];
}

void SnapshotFinisher::write_walls(const Point& start, double* row) const {
  const auto& axes = problem_.grid.axes;
  // Where faces meet, the node shows the mean of their values.
  int faces = 0;
  for (int a = 1; a < slab_.rank; ++a) {
    if (axes[a].is_unknown(start[a])) continue;
    const Face face{a, start[a] == 0 ? 0 : 1};
    const std::vector<double>& wall = walls_[a][face.side];
    const Index step = wall.size() == 1 ? 0 : 1;
    Point on_face = start;
    on_face[a] = 0;
    const double* values = &wall[step * slab_.with(a, 0, 1).offset(on_face)];
    ++faces;
    for (Index i = 0; i < slab_.count[0]; ++i) {
      row[i] = faces == 1 ? values[step * i] : row[i] + (values[step * i] - row[i]) / faces;
    }
  }
  for (const int side : {0, 1}) {
    if (!axes[0].has_known_node(side)) continue;
    double& node = row[side * axes[0].cells];
    const double value = wall_value({0, side}, start);
    node = faces == 0 ? value : node + (value - node) / (faces + 1);
  }
}

void SnapshotFinisher::take_masked_row(const Point& start, Index offset, Totals& totals) const {
  const double row_weight = problem_.grid.weight(start, 1);
  for (Index i = 0; i < slab_.count[0]; ++i) {
    double& value = values_[offset + i];
    if (body_[offset + i] == 0) {
      value = outside_[outside_.size() == 1 ? 0 : offset + i];
      continue;
    }
    const double weight = row_weight * problem_.grid.axes[0].weight(i);
    totals.minimum = std::min(totals.minimum, value);
    totals.maximum = std::max(totals.maximum, value);
    totals.sum += weight * value;
    totals.volume += weight;
  }
}

void SnapshotFinisher::take_row(const Point& start, const double* row, Totals& totals) const {
  const Axis& axis = problem_.grid.axes[0];
  const Index length = slab_.count[0];
  long double sum = axis.has_wall_nodes() ? -0.5 * row[0] - 0.5 * row[length - 1] : 0;
  const RowSummary summary = summarise_long(row, length);
  totals.minimum = std::min(totals.minimum, summary.minimum);
  totals.maximum = std::max(totals.maximum, summary.maximum);
  sum += summary.sum;
  const double weight = problem_.grid.weight(start, 1);
  totals.sum += weight * sum;
  totals.volume += weight * axis.cells;
}

void SnapshotFinisher::finish_rows(Index first, Index count) {
  if (count <= 0) return;
  Totals totals;
  Point start = slab_.point(first * slab_.count[0]);
  for (Index row = first; row < first + count; ++row, slab_.next_row(start)) {
    const Index offset = row * slab_.count[0];
    write_walls(start, &values_[offset]);
    if (body_.empty()) {
      take_row(start, &values_[offset], totals);
    } else {
      take_masked_row(start, offset, totals);
    }
  }
  const std::lock_guard held(mutex_);
  totals_ = {std::min(totals_.minimum, totals.minimum), std::max(totals_.maximum, totals.maximum),
             totals_.sum + totals.sum, totals_.volume + totals.volume};
}

Statistics SnapshotFinisher::statistics() const {
  std::array extremes{-totals_.minimum, totals_.maximum};
  std::array sums{static_cast<double>(totals_.sum), static_cast<double>(totals_.volume)};
  ranks::reduce(extremes, ranks::Reduction::maximum);
  ranks::reduce(sums, ranks::Reduction::sum);
  // Any inf or NaN shows in the sum.
  if (!std::isfinite(sums[0])) throw_overflow(problem_, instant_);
  const double minimum = -extremes[0];
  const double maximum = extremes[1];
  return {minimum, maximum, std::clamp(sums[0] / sums[1], minimum, maximum)};
}

Statistics SnapshotFinisher::finish_all() {
  const Index rows = slab_.rows();
  const Index batch = std::max<Index>(1, parallel_threshold / std::max<Index>(1, slab_.count[0]));
#pragma omp parallel for if (rows > batch)
  for (Index first = 0; first < rows; first += batch) {
    finish_rows(first, std::min(batch, rows - first));
  }
  return statistics();
}

Statistics initial_snapshot(const Problem& problem, const Body& body, std::span<double> values) {
  const Instant first = problem.clock->first();
  sample_unknowns(problem.initial, problem.grid, body, first.time, values);
  return SnapshotFinisher(problem, body, first, values).finish_all();
}

void throw_overflow(const Problem& problem, Instant instant) {
  if (!problem.clock)
    throw RunError("the solution overflows double precision; scale the data down");
  const std::string level =
      problem.clock->has_levels() ? fmt::format(" (step {})", instant.level) : "";
  throw RunError(fmt::format(
      "the solution overflows double precision at t = {}{}; it grows, so ask for earlier times",
      instant.time, level));
}

}  // namespace modejump
