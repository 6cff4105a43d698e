#include "solvers/problem/snapshot.hpp"

#include <fmt/core.h>
#include <omp.h>

#include <algorithm>
#include <cmath>

#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"
#include "solvers/problem/threads.hpp"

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
    if (omp_get_level() == 0 && threads_pay(count))
  for (Index first = 0; first < count; first += piece) {
    const RowSummary summary = summarise(values + first, std::min(piece, count - first));
    minimum = std::min(minimum, summary.minimum);
    maximum = std::max(maximum, summary.maximum);
    sum += summary.sum;
  }
  return {minimum, maximum, static_cast<double>(sum)};
}

}  // namespace

SnapshotFinisher::SnapshotFinisher(const Body& body, Instant instant, std::span<double> values)
    : problem_(body.problem()),
      body_(body),
      instant_(instant),
      values_(values),
      slab_(body.grid().slab()) {
  const Grid& grid = problem_.grid;
  for (int a = 0; a < grid.rank(); ++a) {
    for (const int side : {0, 1}) {
      if (!grid.axes[a].has_known_node(side)) continue;
      walls_[a][side] = sample_values(2 * a + side, Patch::on_face(grid, slab_, {a, side}));
    }
  }
  const int last = static_cast<int>(body.shape().boundaries().size()) - 1;
  if (problem_.mask) outside_ = sample_values(last, {&grid, slab_});
  if (grid.axes[0].centering == Centering::node) hold_void_nodes();
}

std::vector<double> SnapshotFinisher::sample_values(int boundary, const Patch& patch) const {
  const BodyShape& shape = body_.shape();
  const auto is_used = [&](Index i) {
    if (!patch.face) return shape.masked_out(i);
    Point point = patch.box.point(i);
    point[patch.face->axis] = patch.face->side * problem_.grid.axes[patch.face->axis].cells;
    return shape.contains(slab_.offset(point));
  };
  std::vector<double> sum{0};
  for (const AppliedLoad& load : body_.loads()) {
    if (load.boundary != boundary || load.role != AppliedLoad::Role::value) continue;
    const Field field = load.field.scaled(problem_.factor(load.schedule(), instant_));
    if (const auto value = field.constant()) {
      for (double& total : sum) total += *value;
      continue;
    }
    std::vector<double> values(patch.box.size());
    field.sample_unchecked(patch, instant_.time, values);
    for (Index i = 0; i < std::ssize(values) && !shape.mask().empty(); ++i) {
      if (!is_used(i)) values[i] = 0;
    }
    load.field.require_finite(patch, instant_.time, values);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] += sum[sum.size() == 1 ? 0 : i];
    sum = std::move(values);
  }
  return sum;
}

void SnapshotFinisher::hold_void_nodes() {
  const BodyShape& shape = body_.shape();
  for (int b = 0; b < std::ssize(shape.boundaries()); ++b) {
    const Boundary& boundary = shape.boundaries()[b];
    if (boundary.region == 0 || !boundary.fixes_value()) continue;
    const std::vector<Index> nodes = shape.held_nodes(b);
    for (const Index node : nodes) on_voids_.try_emplace(node, 0);
    for (const AppliedLoad& load : body_.loads()) {
      if (load.boundary != b) continue;
      const auto values = load.field.sample_at({&problem_.grid, slab_}, instant_.time, nodes);
      const double factor = problem_.factor(load.schedule(), instant_);
      for (std::size_t i = 0; i < nodes.size(); ++i) on_voids_[nodes[i]] += factor * values[i];
    }
  }
  for (auto& [node, value] : on_voids_) {
    const std::vector<int> holders = shape.holders(slab_.point(node));
    for (const int b : holders) {
      if (const auto face = shape.boundaries()[b].face)
        value += wall_value(*face, slab_.point(node));
    }
    value /= static_cast<double>(holders.size());
  }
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

void SnapshotFinisher::take_irregular_row(const Point& start, Index offset, Totals& totals) const {
  const BodyShape& shape = body_.shape();
  const Index length = slab_.count[0];
  for (auto held = on_voids_.lower_bound(offset);
       held != on_voids_.end() && held->first < offset + length; ++held) {
    values_[held->first] = held->second;
  }
  const bool whole_cells =
      !shape.layout().has_voids() || problem_.grid.axes[0].centering == Centering::cell;
  const double row_weight = problem_.grid.weight(start, 1);
  ControlVolume around(problem_.grid, start);
  for (Index i = 0; i < length; ++i) {
    double& value = values_[offset + i];
    if (!shape.contains(offset + i)) {
      value = shape.masked_out(offset + i) ? outside_[outside_.size() == 1 ? 0 : offset + i] : NAN;
      continue;
    }
    if (!whole_cells) around.move(0, i);
    const double weight =
        whole_cells ? row_weight * problem_.grid.axes[0].weight(i) : shape.volume(around);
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
    if (body_.shape().mask().empty() && problem_.grid.axes[0].uniform()) {
      take_row(start, &values_[offset], totals);
    } else {
      take_irregular_row(start, offset, totals);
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
  if (!std::isfinite(sums[0])) throw_overflow(problem_.clock, instant_);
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

Statistics initial_snapshot(const Body& body, std::span<double> values) {
  const Instant first = body.problem().clock->first();
  body.sample_unknowns(body.problem().initial, first.time, values);
  return SnapshotFinisher(body, first, values).finish_all();
}

void throw_overflow(const std::optional<Clock>& clock, Instant instant) {
  if (!clock) throw Overflow("the solution overflows double precision; scale the data down", 0);
  const std::string level = clock->has_levels() ? fmt::format(" (step {})", instant.level) : "";
  throw Overflow(
      fmt::format(
          "the solution overflows double precision at t = {}{}; it grows, so ask for earlier times",
          instant.time, level),
      instant.level);
}

}  // namespace modejump
