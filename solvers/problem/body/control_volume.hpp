// The volume that a point stands for: its cell, or for a node the parts of the cells around it that
// lie between it and their centres.
#pragma once

#include <algorithm>
#include <array>

#include "solvers/problem/grid.hpp"

namespace modejump {

class ControlVolume {
 public:
  ControlVolume(const Grid& grid, const Point& point) : grid_(&grid), rank_(grid.rank()) {
    for (int a = 0; a < rank_; ++a) move(a, point[a]);
  }

  const Point& point() const { return point_; }

  void move(int a, Index i) {
    const Axis& axis = grid_->axes[a];
    point_[a] = i;
    counts_[a] = 0;
    const auto add = [&](Index cell, double from, double length) {
      const bool straight = axis.geometry == Geometry::box;
      parts_[a][counts_[a]++] = {cell, from, length,
                                 straight ? length : axis.measure(from, length)};
    };
    if (axis.centering == Centering::cell) return add(i, axis.edge(i), axis.width(i));
    if (i > 0 || axis.periodic()) {
      const Index before = i > 0 ? i - 1 : axis.cells - 1;
      add(before, axis.centre(before), axis.width(before) / 2);
    }
    if (i < axis.cells) add(i, axis.edge(i), axis.width(i) / 2);
  }

  /// The part of this volume that lies in `extent`.
  ControlVolume within(const Extent& extent) const {
    ControlVolume result = *this;
    for (int a = 0; a < rank_; ++a) {
      const Axis& axis = grid_->axes[a];
      for (int k = 0; k < counts_[a]; ++k) {
        Part& part = result.parts_[a][k];
        // An edge that is a grid line but for rounding leaves no sliver.
        const auto cut = [&](double length) { return length > axis.slack() ? length : 0; };
        const double before = cut(extent[a].low - part.from);
        const double after = cut(part.from + part.length - extent[a].high);
        if (before == 0 && after == 0) continue;
        part.measure = axis.measure(part.from + before, cut(part.length - before - after));
      }
    }
    return result;
  }

  /// Under cell centring, the measure of the other axes.
  double cell_section(int axis) const {
    double measure = 1;
    for (int a = 0; a < rank_; ++a) measure *= a == axis ? 1 : parts_[a][0].measure;
    return measure;
  }

  /// Calls `visit(cell, volume)` for each part.
  template <class Visit>
  void for_each_part(Visit visit) const {
    for_each_section(-1, 0, visit);
  }

  /// Calls `visit(cell, measure)` for each part of the cross-section that lies in the cells at
  /// `layer` of `axis`. The measure is that of the other axes.
  template <class Visit>
  void for_each_section(int axis, Index layer, Visit visit) const {
    std::array<int, limits::axes> choice{};
    Point cell{};
    for (int carried = 0; carried < rank_;) {
      double measure = 1;
      for (int a = 0; a < rank_; ++a) {
        cell[a] = a == axis ? layer : parts_[a][choice[a]].cell;
        if (a != axis) measure *= parts_[a][choice[a]].measure;
      }
      visit(std::as_const(cell), measure);
      for (carried = 0; carried < rank_; ++carried) {
        if (carried != axis && ++choice[carried] < counts_[carried]) break;
        choice[carried] = 0;
      }
    }
  }

  /// Calls `visit(volume)` for each point of `box`, in the order of the array.
  template <class Visit>
  static void for_each(const Grid& grid, const Box& box, Visit visit) {
    Point start = box.first;
    for (Index row = box.rows(); row > 0; --row, box.next_row(start)) {
      ControlVolume volume(grid, start);
      for (Index i = 0; i < box.count[0]; ++i) {
        volume.move(0, start[0] + i);
        visit(std::as_const(volume));
      }
    }
  }

 private:
  struct Part {
    Index cell;
    double from;
    double length;
    double measure;
  };

  const Grid* grid_;
  int rank_;
  Point point_{};
  std::array<int, limits::axes> counts_{};
  std::array<std::array<Part, 2>, limits::axes> parts_{};
};

}  // namespace modejump
