// A lattice as rows along x, in slices across a long axis, in slabs that threads work on apart.
// Taken in that order, its points are the nodes of the finest level.
#pragma once

#include <functional>

#include "solvers/linear/lattice.hpp"
#include "solvers/linear/multigrid/graph.hpp"

namespace modejump::multigrid {

class Slabs {
 public:
  explicit Slabs(const Box& points);

  Index count() const { return std::ssize(bounds_) - 1; }
  Index slices() const { return counts_[across_]; }
  /// The number of a slab's first node; `count()` gives that of all nodes.
  Node first_node(Index slab) const { return bounds_[slab] * slice_size(); }

  using Coordinates = std::array<Index, 3>;
  const Coordinates& counts() const { return counts_; }
  /// Where a point is in the lattice's arrays.
  Index offset(const Coordinates& at) const {
    return at[0] + counts_[0] * (at[1] + counts_[1] * at[2]);
  }
  Node node(const Coordinates& at) const {
    return at[0] + counts_[0] * at[within_] + slice_size() * at[across_];
  }
  /// Calls `visit` with the first point of each row.
  template <class Visit>
  void for_each_row(Index slice, Visit visit) const {
    Coordinates at{};
    at[across_] = slice;
    for (; at[within_] < counts_[within_]; ++at[within_]) visit(at);
  }

  /// Calls `work(stage, slice)` for every stage and slice, after the stage before it on that slice
  /// and on both its neighbours. The stages follow each other closely, so they share one trip
  /// through memory. Two threads never work in one slab, or in one stage on neighbouring slices.
  void sweep(int stages, const std::function<void(int, Index)>& work) const;

  /// Links around a periodic axis count as crossings.
  GraphPart graph(const Lattice& lattice, Index slab) const;

 private:
  Index slice_size() const { return counts_[0] * counts_[within_]; }

  Coordinates counts_{1, 1, 1};
  int across_ = 2;
  int within_ = 1;
  std::vector<Index> bounds_;  ///< in slices
};

}  // namespace modejump::multigrid
