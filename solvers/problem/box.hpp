// A rectangular range of grid indices. Every array covers a box, with axis 0 (x) fastest.
#pragma once

#include <array>
#include <cstdint>
#include <utility>

#include "solvers/problem/limits.hpp"

namespace modejump {

using Index = std::int64_t;
using Point = std::array<Index, limits::axes>;

struct Box {
  int rank = 0;
  Point first{};
  Point count{};

  Index size() const { return stride(rank); }
  /// The distance in the array between neighbours along `axis`.
  Index stride(int axis) const {
    Index product = 1;
    for (int a = 0; a < axis; ++a) product *= count[a];
    return product;
  }
  /// The number of lines along x.
  Index rows() const { return count[0] == 0 ? 0 : size() / count[0]; }

  bool contains(const Point& point) const;
  /// Grid indices to array position, and back.
  Index offset(const Point& point) const;
  Point point(Index offset) const;
  /// Moves `point` to the start of the next row.
  void next_row(Point& point) const;
  /// The points in both boxes.
  Box within(const Box& other) const;
  /// The box of one point.
  static Box of(int rank, const Point& point) {
    Box box{.rank = rank, .first = point};
    box.count.fill(1);
    return box;
  }
  /// Calls `visit(point)` for each point, in the order of the array.
  template <class Visit>
  void for_each(Visit visit) const {
    Point point = first;
    for (Index row = rows(); row > 0; --row, next_row(point)) {
      for (; point[0] < first[0] + count[0]; ++point[0]) visit(std::as_const(point));
    }
  }
  /// This box with another range along `axis`.
  Box with(int axis, Index new_first, Index new_count) const;
};

/// A term of a weighted sum over an array.
struct Tap {
  Index index = 0;
  double weight = 0;
};

}  // namespace modejump
