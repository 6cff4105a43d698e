// Which region each cell belongs to. Regions count from 1, and 0 is what they leave.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "solvers/problem/body/cell_array.hpp"
#include "solvers/problem/problem.hpp"

namespace modejump {

/// Something about a sampled problem that the user should know.
struct Remark {
  std::string key;
  std::string text;
};

class RegionLayout {
 public:
  /// Throws InputError if a cell is left without a material, or no cell has one.
  RegionLayout(const Problem& problem, std::vector<Remark>& remarks);

  /// The cells that it stores.
  static Box shape(const Problem& problem);

  int region(const Point& cell) const { return regions_[cell]; }
  const CellArray<std::uint16_t>& regions() const { return regions_; }
  /// Null for a void.
  const Material* material(int region) const { return materials_[region]; }
  bool in_body(const Point& cell) const { return !has_voids_ || material(region(cell)) != nullptr; }
  bool has_voids() const { return has_voids_; }
  /// The least box of cells that holds a region; empty if it has none.
  const Box& bounds(int region) const { return bounds_[region]; }
  /// Of unit area between two cells.
  double resistance(const Point& cell, const Point& other) const;
  /// Whether a contact has a resistance anywhere.
  bool has_contacts() const { return !resistances_.empty(); }

  /// The true area of a cell's face towards a void over the area of that face: the cosine between
  /// the face's normal and that of the curved surface for which it stands.
  double slant(const Point& cell, Face face) const;

 private:
  void paint(int number, const Grid& centres, std::vector<Remark>& remarks);
  void find_bounds(std::vector<Remark>& remarks);
  void join_contacts(std::vector<Remark>& remarks);

  const Problem& problem_;
  Box shape_;
  CellArray<std::uint16_t> regions_;
  std::vector<const Material*> materials_;
  std::vector<Box> bounds_;
  /// Where each region's `where` is not zero, if a slant may need it.
  std::map<int, CellArray<std::uint8_t>> indicators_;
  std::map<std::pair<int, int>, double> resistances_;
  bool has_voids_ = false;
};

/// The cell beyond a face of `cell`, unless that is a wall.
inline std::optional<Point> neighbour(const Grid& grid, Point cell, Face face) {
  const Axis& axis = grid.axes[face.axis];
  Index& i = cell[face.axis];
  i += 2 * face.side - 1;
  if (i >= 0 && i < axis.cells) return cell;
  if (!axis.periodic()) return std::nullopt;
  i = i < 0 ? axis.cells - 1 : 0;
  return cell;
}

}  // namespace modejump
