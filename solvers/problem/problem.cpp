#include "solvers/problem/problem.hpp"

#include <algorithm>

#include "solvers/problem/array.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

/// Zeroes the plane of `box` at index `i` of `axis`, if the box has it.
void clear_plane(const Box& box, int axis, Index i, std::span<double> values) {
  if (i < box.first[axis] || i >= box.first[axis] + box.count[axis]) return;
  const Index run = box.stride(axis);
  for (Index at = (i - box.first[axis]) * run; at < box.size(); at += run * box.count[axis]) {
    std::fill_n(&values[at], run, 0.0);
  }
}

}  // namespace

std::vector<Face> Problem::faces_with_data() const {
  std::vector<Face> faces;
  for (int axis = 0; axis < grid.rank(); ++axis) {
    for (const int side : {0, 1}) {
      if (!data({axis, side}).field.is_zero()) faces.push_back({axis, side});
    }
  }
  return faces;
}

std::vector<const Load*> Problem::loads() const {
  std::vector<const Load*> all;
  for (const Load& source : sources) {
    if (!source.field.is_zero()) all.push_back(&source);
  }
  for (const Face face : faces_with_data()) all.push_back(&data(face));
  if (mask && !outside.field.is_zero()) all.push_back(&outside);
  return all;
}

bool Problem::must_march() const {
  const auto all = loads();
  return clock &&
         std::any_of(all.begin(), all.end(), [](auto* load) { return load->field.uses_time(); });
}

double Problem::factor(const Load& load, Instant instant) const {
  return clock ? schedule_value(load.schedule, *clock, instant) : 1;
}

Body sample_body(const Problem& problem) {
  if (!problem.mask) return {};
  const Box points = problem.grid.points();
  Array values(points.size());
  problem.mask->sample({&problem.grid, points}, 0, values);
  Body body(points.size());
  for (Index i = 0; i < values.size(); ++i) body[i] = values[i] != 0 ? 1 : 0;
  if (count_unknowns(problem.grid, body) == 0) {
    throw InputError("domain.mask",
                     "it is zero at every unknown, so the body is empty; make it non-zero inside "
                     "the body, or use more cells");
  }
  return body;
}

Index count_unknowns(const Grid& grid, const Body& body) {
  const Box unknowns = grid.unknowns();
  if (body.empty()) return unknowns.size();
  const Box points = grid.points();
  Index count = 0;
  Point point = unknowns.first;
  for (Index row = 0; row < unknowns.rows(); ++row, unknowns.next_row(point)) {
    const auto first = body.begin() + points.offset(point);
    count += unknowns.count[0] - std::count(first, first + unknowns.count[0], 0);
  }
  return count;
}

void clear_known_nodes(const Grid& grid, const Box& box, std::span<double> values) {
  for (int a = 0; a < grid.rank(); ++a) {
    const Axis& axis = grid.axes[a];
    if (axis.has_known_node(0)) clear_plane(box, a, 0, values);
    if (axis.has_known_node(1)) clear_plane(box, a, axis.cells, values);
  }
}

void sample_unknowns(const Field& field, const Grid& grid, const Body& body, double time,
                     std::span<double> values) {
  const Patch patch{&grid, grid.slab()};
  field.sample_unchecked(patch, time, values);
  clear_known_nodes(grid, patch.box, values);
  for (Index i = 0; i < std::ssize(body); ++i) {
    if (body[i] == 0) values[i] = 0;
  }
  field.require_finite(patch, time, values);
}

}  // namespace modejump
