// A lattice as rows along x, in slices across a long axis, in slabs that threads work on apart.
// Taken in that order, its points are the nodes of the finest level.
#pragma once

#include <functional>

#include "solvers/linear/lattice.hpp"
#include "solvers/linear/multigrid/graph.hpp"

namespace modejump::multigrid {

class Slabs {
 public:
  explicit Slabs(const Lattice& lattice);
  /// The cuts alone.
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
  Index slice(const Coordinates& at) const { return at[across_]; }
  Index slab(const Coordinates& at) const { return slabs_of_slices_[slice(at)]; }
  /// Whether any link leads around this axis.
  bool periodic(int axis) const { return periodic_[axis]; }

  using RowWork = std::function<void(int stage, const Coordinates& start)>;
  /// Calls `work` for every stage and row, after the stage before it on that row and on those
  /// around it. The stages follow each other closely, so they share one trip through memory. Two
  /// threads never work in one slab, or on neighbouring slices.
  void sweep(int stages, const RowWork& work) const;

  /// Links around a periodic axis count as crossings.
  void copy_graph(const Lattice& lattice, Index slab, GraphPart& part) const;

 private:
  Coordinates start(Index slice, Index row) const;
  Index slice_size() const { return counts_[0] * counts_[within_]; }

  Coordinates counts_{1, 1, 1};
  std::array<bool, 3> periodic_{};
  int across_ = 2;
  int within_ = 1;
  std::vector<Index> slabs_of_slices_;
  std::vector<Index> bounds_;  ///< in slices
};

}  // namespace modejump::multigrid
