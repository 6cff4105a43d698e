// The body on its grid: which points belong to it, their volumes, and its surfaces.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "solvers/problem/body/control_volume.hpp"
#include "solvers/problem/body/layout.hpp"

namespace modejump {

/// A wall of the box, the surface of a void, or the edge of the mask.
struct Boundary {
  std::string name;
  WallKind kind = WallKind::neumann;
  const Surface* surface = nullptr;
  std::optional<Face> face;  ///< of a wall
  int region = 0;            ///< of a void

  bool fixes_value() const { return kind == WallKind::dirichlet || kind == WallKind::clamped; }
  /// Whether its facets carry no heat, as those of a periodic wall do not.
  bool is_insulated() const {
    return !fixes_value() && surface->transfer.is_zero() && surface->fluxes.empty() &&
           surface->gradients.empty();
  }
};

/// The part of one cell's face that belongs to one point.
struct Facet {
  Index point = 0;  ///< its offset in the grid's points
  Index cell = 0;   ///< and in its cells
  double area = 0;
  double slant = 1;  ///< see RegionLayout::slant
  double depth = 0;  ///< the point's distance from the face
};

/// Those of one boundary that face one way.
struct Facets {
  Face face;
  Patch patch;
  std::vector<Facet> items;
  std::vector<Index> samples;  ///< each one's offset in the patch

  std::vector<double> sample(const Field& field, double time) const {
    return field.sample_at(patch, time, samples);
  }
};

class BodyShape {
 public:
  /// Throws InputError if the body holds no unknown.
  BodyShape(const Problem& problem, std::vector<Remark>& remarks);

  const Grid& grid() const { return problem_.grid; }
  const RegionLayout& layout() const { return layout_; }
  /// 1 in the body and 0 outside, for each of the grid's points. Empty if the body is the box.
  const std::vector<std::uint8_t>& mask() const { return mask_; }
  bool contains(Index point) const { return mask_.empty() || mask_[point] != 0; }
  /// Whether a node is outside `domain.mask`, and so has a value although it is not in the body.
  bool masked_out(Index point) const { return !marks_.empty() && marks_[point] == outside_mask; }
  bool is_unknown(const Point& point) const;
  Index unknowns() const { return unknowns_; }
  /// The part of `around` that lies in the body, and in a region if one is given.
  double volume(const ControlVolume& around, std::optional<int> region = {}) const;

  /// The walls, with `face` at 2 axis + side; then the voids; then the edge of a mask.
  const std::vector<Boundary>& boundaries() const { return boundaries_; }
  /// The facets of a boundary, or of those of its points that lie in a box. A mask has none.
  std::vector<Facets> facets(int boundary, std::optional<Box> points = {}) const;
  /// The boundaries that prescribe a node's value, which is the mean of theirs.
  std::vector<int> holders(const Point& point) const;
  /// The offsets of the nodes that a boundary prescribes, rising.
  std::vector<Index> held_nodes(int boundary) const;
  /// The boundary beyond a face of a cell of the body, if there is one.
  std::optional<int> boundary_beyond(const Point& cell, Face face) const;

  /// Calls `visit(boundary, cell, area)` for each of a point's facets that face one way.
  template <class Visit>
  void for_each_facet(const ControlVolume& around, Face face, Visit visit) const {
    const Axis& axis = grid().axes[face.axis];
    const Index i = around.point()[face.axis];
    Index layer = axis.centering == Centering::cell ? i : i - face.side;
    if (layer < 0 && axis.periodic()) layer += axis.cells;
    if (layer < 0 || layer >= axis.cells) return;
    around.for_each_section(face.axis, layer, [&](const Point& cell, double measure) {
      if (!layout_.in_body(cell)) return;
      if (const auto boundary = boundary_beyond(cell, face)) {
        visit(*boundary, cell, measure * axis.area(axis.edge(layer + face.side)));
      }
    });
  }

 private:
  enum Mark : std::uint8_t { unknown, known, in_void, outside_mask };

  void list_boundaries();
  void mark_points();

  const Problem& problem_;
  Box points_;
  RegionLayout layout_;
  std::vector<Boundary> boundaries_;
  std::vector<int> boundary_of_region_;
  std::vector<Mark> marks_;  ///< empty with `mask_`
  std::vector<std::uint8_t> mask_;
  Index unknowns_ = 0;
};

}  // namespace modejump
