// Differences between neighbouring points of a uniform box. Beyond a wall stands the mirror point
// that its condition implies.
#pragma once

#include <span>
#include <vector>

#include "solvers/discrete/chunks.hpp"
#include "solvers/discrete/conduction.hpp"
#include "solvers/discrete/wall_loads.hpp"

namespace modejump {

class Differences {
 public:
  explicit Differences(const Body& body);

  /// Until this is called, the walls' data are zero.
  void set_walls(const std::vector<WallLoad>& loads);
  /// Writes the walls' values on their known nodes.
  void fill_known_nodes(std::span<double> u) const;
  /// Collective. `u` covers the slab, and must stay as it is while the calls below are made, which
  /// any thread may do.
  void look_at(const double* u);

  /// One-sided on a known node.
  void central(int axis, Chunk chunk, double* out) const;
  /// Over the axes, the mean square of the differences to both sides; on a wall node, the inner.
  void squared_gradient(Chunk chunk, double* out) const;
  void laplacian(Chunk chunk, double* out) const;

 private:
  /// The outward gradient is data - leak u. On known nodes the data are the values.
  struct WallData {
    Closure closure;
    std::vector<double> data;  ///< over the slab's part of the face; empty if zero
  };

  std::vector<Index> halo_of(const Box& share) const;
  const double* row_at(const Point& start) const;
  /// Writes the outward differences over the spacing, for the points of a row from `start` on.
  void outward(Face face, const Point& start, Index count, bool mirrors, double* out) const;
  template <class Combine>
  void along(int axis, Chunk chunk, bool mirrors, double* out, Combine combine) const;

  const Grid& grid_;
  Box slab_;
  std::array<std::array<WallData, 2>, limits::axes> walls_;
  std::vector<Index> halo_;
  std::vector<double> halo_values_;
  const double* u_ = nullptr;
};

}  // namespace modejump
