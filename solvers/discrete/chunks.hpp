// Loops over the points of a slab, in chunks that stay in cache.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "solvers/problem/threads.hpp"

namespace modejump {

struct Chunk {
  static constexpr Index longest = 512;
  using Values = std::array<double, longest>;

  Index offset = 0;
  Index count = 0;

  /// How many cover this many points.
  static Index number(Index points) { return (points + longest - 1) / longest; }

  /// Calls `visit(part, start)` for its parts that lie in one row of `box` each.
  template <class Visit>
  void for_each_row(const Box& box, Visit visit) const {
    Point start = box.point(offset);
    for (Index first = offset; first < offset + count; box.next_row(start)) {
      const Index length = std::min(offset + count - first, box.first[0] + box.count[0] - start[0]);
      visit(Chunk{first, length}, start);
      first += length;
    }
  }
};

/// Calls `visit(chunk)` on as many threads as pay.
template <class Visit>
void for_each_chunk(Index points, Visit visit) {
  for_each_index(Chunk::number(points), threads_pay(points), [&](Index chunk) {
    const Index first = chunk * Chunk::longest;
    visit(Chunk{first, std::min(Chunk::longest, points - first)});
  });
}

}  // namespace modejump
