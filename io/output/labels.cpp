#include "io/output/labels.hpp"

#include <algorithm>

namespace modejump {
namespace {

/// For each point of `part`, which is made of whole layers: the highest label among its cells.
template <class Label>
std::vector<std::int32_t> highest_around(const Grid& grid, const RegionLayout& layout,
                                         const Box& part, Label label_of) {
  const Axis& axis = grid.axes[0];
  const Index reach = axis.centering == Centering::node ? 1 : 0;
  std::vector<std::int32_t> values(part.size());
  Point start = part.first;
  for (Index row = 0; row < part.rows(); ++row, part.next_row(start)) {
    const std::span line(&values[row * part.count[0]], part.count[0]);
    ControlVolume(grid, start).for_each_section(0, 0, [&](Point cell, double) {
      if (!layout.regions().varies_along(0)) {
        return std::fill(line.begin(), line.end(), std::max(line[0], label_of(cell)));
      }
      for (Index i = 0; i < part.count[0]; ++i) {
        for (Index beside = start[0] + i - reach; beside <= start[0] + i; ++beside) {
          cell[0] = beside < 0 && axis.periodic() ? axis.cells - 1 : beside;
          if (cell[0] >= 0 && cell[0] < axis.cells) line[i] = std::max(line[i], label_of(cell));
        }
      }
    });
  }
  return values;
}

}  // namespace

bool has_void(const Problem& problem) {
  return std::any_of(problem.regions.begin(), problem.regions.end(), [](const Region& region) {
    return std::holds_alternative<Void>(region.filling);
  });
}

std::vector<Labels> Labels::of(const Problem& problem) {
  if (problem.regions.empty()) return problem.mask ? std::vector{Labels{}} : std::vector<Labels>{};
  // To netCDF a byte of 255 is a gap.
  const Element type = problem.regions.size() < 255 ? Element::uint8 : Element::int32;
  std::vector<Labels> all{{Kind::mask}, {Kind::region, false, type}};
  if (problem.grid.axes[0].centering == Centering::cell) return all;
  all.push_back({Kind::region, true, type});
  if (has_void(problem)) all.push_back({Kind::mask, true});
  return all;
}

std::string Labels::path() const {
  return std::string(of_cells ? "cells/" : "") + (kind == Kind::mask ? "mask" : "region");
}

Variable Labels::write(Sink& sink, const BodyShape& shape) const {
  const Grid grid = of_cells ? shape.grid().cell_centred() : shape.grid();
  const RegionLayout& layout = shape.layout();
  const Box all = grid.points();
  Variable variable{path(), type, slowest_first(all.count, all.rank)};
  for (int a = all.rank - 1; a >= 0; --a)
    variable.dimensions.push_back((of_cells ? "cells/" : "") + grid.axis_name(a));
  sink.declare(variable);
  for_each_run_of_layers(all, [&](const Box& part) {
    const auto put = [&](Elements values) {
      sink.write(variable.path, slowest_first(part.first, all.rank),
                 slowest_first(part.count, all.rank), values);
    };
    if (kind == Kind::mask && !of_cells && !shape.mask().empty())
      return put(&shape.mask()[all.offset(part.first)]);
    const auto values = highest_around(grid, layout, part, [&](const Point& cell) {
      return kind == Kind::region ? layout.region(cell) : static_cast<int>(layout.in_body(cell));
    });
    if (type == Element::int32) return put(values.data());
    const std::vector<std::uint8_t> bytes(values.begin(), values.end());
    put(bytes.data());
  });
  return variable;
}

}  // namespace modejump
