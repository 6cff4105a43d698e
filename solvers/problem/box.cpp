#include "solvers/problem/box.hpp"

#include <algorithm>

namespace modejump {

bool Box::contains(const Point& point) const {
  for (int a = 0; a < rank; ++a) {
    if (point[a] < first[a] || point[a] >= first[a] + count[a]) return false;
  }
  return true;
}

Index Box::offset(const Point& point) const {
  Index position = 0;
  for (int a = rank - 1; a >= 0; --a) position = position * count[a] + point[a] - first[a];
  return position;
}

Point Box::point(Index offset) const {
  Point result{};
  for (int a = 0; a < rank; ++a) {
    result[a] = first[a] + offset % count[a];
    offset /= count[a];
  }
  return result;
}

void Box::next_row(Point& point) const {
  point[0] = first[0];
  for (int a = 1; a < rank; ++a) {
    if (++point[a] < first[a] + count[a]) return;
    point[a] = first[a];
  }
}

Box Box::within(const Box& other) const {
  Box result = *this;
  for (int a = 0; a < rank; ++a) {
    result.first[a] = std::max(first[a], other.first[a]);
    const Index end = std::min(first[a] + count[a], other.first[a] + other.count[a]);
    result.count[a] = std::max<Index>(0, end - result.first[a]);
  }
  return result;
}

Box Box::with(int axis, Index new_first, Index new_count) const {
  Box result = *this;
  result.first[axis] = new_first;
  result.count[axis] = new_count;
  return result;
}

}  // namespace modejump
