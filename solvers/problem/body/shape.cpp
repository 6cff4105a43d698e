#include "solvers/problem/body/shape.hpp"

#include <algorithm>

#include "solvers/problem/array.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {

BodyShape::BodyShape(const Problem& problem, std::vector<Remark>& remarks)
    : problem_(problem),
      points_(problem.grid.points()),
      layout_(problem, remarks),
      unknowns_(problem.grid.unknowns().size()) {
  list_boundaries();
  if (problem.mask || layout_.has_voids()) mark_points();
  if (unknowns_ > 0) return;
  if (problem.mask) {
    throw InputError("domain.mask",
                     "it is zero at every unknown, so the body is empty; make it non-zero inside "
                     "the body, or use more cells");
  }
  throw InputError(
      "region",
      "every node of the body lies on a dirichlet surface, so it is empty of unknowns; "
      "use more cells");
}

void BodyShape::list_boundaries() {
  for (int a = 0; a < grid().rank(); ++a) {
    for (const int side : {0, 1}) {
      const Face face{a, side};
      boundaries_.push_back(
          {grid().face_name(face), grid().axes[a].walls[side], &problem_.wall(face), face});
    }
  }
  boundary_of_region_.resize(problem_.regions.size() + 1);
  for (int r = 1; r <= std::ssize(problem_.regions); ++r) {
    const Region& region = problem_.regions[r - 1];
    if (const auto* hole = std::get_if<Void>(&region.filling)) {
      boundary_of_region_[r] = static_cast<int>(boundaries_.size());
      boundaries_.push_back({region.name, hole->kind, &hole->surface, std::nullopt, r});
    }
  }
  if (problem_.mask) boundaries_.push_back({"mask", WallKind::dirichlet, &problem_.outside});
}

void BodyShape::mark_points() {
  Array inside(problem_.mask ? points_.size() : 0);
  if (problem_.mask) problem_.mask->sample({&grid(), points_}, 0, inside);
  std::vector<Mark> marks(points_.size());
  mask_.resize(points_.size());
  const Box off_walls = grid().unknowns();
  const bool on_cells = grid().axes[0].centering == Centering::cell;
  Index count = 0;
#pragma omp parallel for reduction(+ : count) if (points_.size() >= parallel_threshold)
  for (Index row = 0; row < points_.rows(); ++row) {
    Index i = row * points_.count[0];
    ControlVolume around(grid(), points_.point(i));
    for (Point point = around.point(); point[0] < points_.count[0]; ++point[0], ++i) {
      bool touches_body = on_cells ? layout_.in_body(point) : !layout_.has_voids();
      bool touches_void = false;
      if (!on_cells && layout_.has_voids()) {
        around.move(0, point[0]);
        around.for_each_part([&](const Point& cell, double) {
          (layout_.in_body(cell) ? touches_body : touches_void) = true;
        });
      }
      if (!touches_body) {
        marks[i] = in_void;
      } else if (problem_.mask && inside[i] == 0) {
        marks[i] = outside_mask;
      } else {
        const bool held = touches_void ? !holders(point).empty() : !off_walls.contains(point);
        marks[i] = held ? known : unknown;
        mask_[i] = 1;
        count += held ? 0 : 1;
      }
    }
  }
  marks_ = std::move(marks);
  unknowns_ = count;
}

bool BodyShape::is_unknown(const Point& point) const {
  if (!marks_.empty()) return marks_[points_.offset(point)] == unknown;
  for (int a = 0; a < points_.rank; ++a) {
    if (!grid().axes[a].is_unknown(point[a])) return false;
  }
  return true;
}

double BodyShape::volume(const ControlVolume& around, std::optional<int> region) const {
  if (!mask_.empty() && mask_[points_.offset(around.point())] == 0) return 0;
  double sum = 0;
  around.for_each_part([&](const Point& cell, double volume) {
    if (region ? layout_.region(cell) == *region : layout_.in_body(cell)) sum += volume;
  });
  return sum;
}

std::optional<int> BodyShape::boundary_beyond(const Point& cell, Face face) const {
  const auto next = neighbour(grid(), cell, face);
  if (!next) return 2 * face.axis + face.side;
  if (layout_.in_body(*next)) return std::nullopt;
  return boundary_of_region_[layout_.region(*next)];
}

std::vector<int> BodyShape::holders(const Point& point) const {
  if (masked_out(points_.offset(point))) return {static_cast<int>(boundaries_.size()) - 1};
  std::vector<int> found;
  if (grid().axes[0].centering == Centering::cell) return found;
  const ControlVolume around(grid(), point);
  for (int k = 0; k < 2 * points_.rank; ++k) {
    for_each_facet(around, {k / 2, k % 2}, [&](int boundary, const Point&, double) {
      if (boundaries_[boundary].fixes_value() &&
          std::count(found.begin(), found.end(), boundary) == 0) {
        found.push_back(boundary);
      }
    });
  }
  return found;
}

std::vector<Index> BodyShape::held_nodes(int boundary) const {
  const Boundary& own = boundaries_[boundary];
  std::vector<Index> nodes;
  if (!own.fixes_value() || grid().axes[0].centering == Centering::cell) return nodes;
  if (!own.face && own.region == 0) {
    for (Index i = 0; i < points_.size(); ++i) {
      if (masked_out(i)) nodes.push_back(i);
    }
  }
  for (const Facets& part : facets(boundary)) {
    for (const Facet& facet : part.items) nodes.push_back(facet.point);
  }
  std::sort(nodes.begin(), nodes.end());
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  return nodes;
}

std::vector<Facets> BodyShape::facets(int boundary, std::optional<Box> points) const {
  const Boundary& own = boundaries_[boundary];
  const Box cells = grid().cells();
  std::vector<Facets> all;
  for (int k = 0; k < 2 * points_.rank; ++k) {
    const Face face{k / 2, k % 2};
    const Axis& axis = grid().axes[face.axis];
    const bool on_cells = axis.centering == Centering::cell;
    if (own.face ? k != boundary : own.region == 0) continue;
    Box range = points_.with(face.axis, face.side * (axis.points() - 1), 1);
    if (!own.face) {
      range = grid().points_of(layout_.bounds(own.region));
      if (range.size() == 0) continue;
      range = range.with(face.axis, 0, axis.points());
    }
    range = range.within(points.value_or(points_));

    Facets facets{face, own.face ? Patch::on_face(grid(), range, face) : Patch{&grid(), range}};
    if (!own.face && on_cells) facets.patch.towards = face;
    Index sample = 0;
    ControlVolume::for_each(grid(), range, [&](const ControlVolume& around) {
      for_each_facet(around, face, [&](int found, const Point& cell, double area) {
        const Index point = points_.offset(around.point());
        if (found != boundary || !contains(point)) return;
        facets.items.push_back({point, cells.offset(cell), area,
                                own.face || own.fixes_value() ? 1 : layout_.slant(cell, face),
                                on_cells ? axis.width(cell[face.axis]) / 2 : 0});
        facets.samples.push_back(sample);
      });
      ++sample;
    });
    if (!facets.items.empty()) all.push_back(std::move(facets));
  }
  return all;
}

}  // namespace modejump
