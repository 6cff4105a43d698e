// Between values at the points of a grid and coefficients of its modes, in O(n log n):
// u[point] = sum over slots of c[slots] times the product of AxisBasis::value over the axes.
//
// Values cover the grid's slab, and coefficients the spectrum's modes. On one rank both are the
// grid's points. Calls are collective, use all threads, and come from one thread at a time.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "solvers/modal/basis/spectrum.hpp"
#include "solvers/modal/transform/axis_transform.hpp"
#include "solvers/modal/transform/blocks.hpp"
#include "solvers/problem/snapshot.hpp"

namespace modejump {

class Transform {
 public:
  explicit Transform(const Grid& grid);

  /// An upper estimate of the bytes held on one of `ranks` ranks.
  static double memory(const Grid& grid, int ranks);

  const Spectrum& spectrum() const { return spectrum_; }
  /// The size of an array that can hold the values and then the coefficients.
  Index storage() const { return std::max(slab_.size(), spectrum_.modes().size()); }

  /// In place. Known nodes and their slots must be zero, and are zero afterwards.
  void forward(std::span<double> values) const;
  void inverse(std::span<double> coefficients) const;
  /// The same as `inverse`, a visit to the values, and `forward` if it `returns`, in fewer passes
  /// through memory. A tile of lines along the slowest axis stays in cache meanwhile, and `visit`
  /// gets its rows with their offsets, from any thread.
  void visit_tiles(std::span<double> coefficients, bool returns,
                   const std::function<void(Index, std::span<double>)>& visit) const;
  /// Whether that is possible, and pays.
  bool has_tiles() const;
  static constexpr Index widest_tile = 512;
  /// In place on a whole face of the grid, across every axis but the face's own. Not collective.
  void forward_face(int axis, std::span<double> values) const;

  /// Evolves the coefficients, either of which may be null, and transforms them on the fly.
  void synthesise(const Evolution& evolution, const double* initial, const double* forcing,
                  std::span<double> values, SnapshotFinisher& finisher) const;
  /// For other coefficients: write them to `staging(values)`, then call this. Without a finisher
  /// the known nodes are left undefined.
  void synthesise_staged(std::span<double> values, SnapshotFinisher* finisher) const;
  double* staging(std::span<double> values) const;

 private:
  std::shared_ptr<AxisTransform> plan_axis(int axis) const;
  /// A finisher gets the rows of the slab once they are transformed along x.
  void run_axis(int axis, Direction direction, const Box& box, const Box& unknowns, double* data,
                SnapshotFinisher* finisher) const;
  void run_faster_axes(Direction direction, const Box& part, double* values,
                       SnapshotFinisher* finisher) const;
  void run_plane(Direction direction, Index plane, double* values,
                 SnapshotFinisher* finisher) const;
  void finish_synthesis(std::span<double> values, SnapshotFinisher* finisher) const;
  Index tile_width() const;
  void reserve_blocks() const;
  /// Whether coefficients go back to the slab's rank, where their layers lie together.
  bool keeps_slabs() const { return Spectrum::shared_axis(spectrum_.grid()) == slowest_; }

  Spectrum spectrum_;
  int slowest_;
  Box slab_;
  Box pencil_;  ///< this process's share while the slowest axis is transformed
  Box unknowns_;
  std::vector<double> layer_eigenvalues_;  ///< across the modes of one slot of the slowest axis
  std::vector<std::shared_ptr<AxisTransform>> axes_;  ///< axes with the same plans share one
  mutable Blocks blocks_;
  mutable Blocks tiles_;
  mutable Array exchange_;  ///< coefficients on their way to or from other ranks
};

/// Writes the evolved coefficients of the spectrum's modes.
void evolve_modes(const Spectrum& spectrum, const Evolution& evolution, const double* initial,
                  const double* forcing, double* out);

}  // namespace modejump
