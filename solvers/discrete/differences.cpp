#include "solvers/discrete/differences.hpp"

#include "solvers/problem/ranks.hpp"

namespace modejump {

Differences::Differences(const Body& body)
    : grid_(body.grid()), slab_(grid_.slab()), halo_(halo_of(slab_)) {
  for (int a = 0; a < grid_.rank(); ++a) {
    const Axis& axis = grid_.axes[a];
    const double k = body.properties().conductivity(a)[{}];
    const Facet facet{.area = 1 / k, .depth = axis.has_wall_nodes() ? 0 : axis.spacing() / 2};
    for (const int side : {0, 1}) {
      walls_[a][side].closure = close_facet(body.problem(), axis.walls[side], facet, k,
                                            *body.problem().wall({a, side}).transfer.constant());
    }
  }
}

/// The layers of the slowest axis beside a share that other ranks hold.
std::vector<Index> Differences::halo_of(const Box& share) const {
  const Axis& axis = grid_.axes.back();
  const Index first = share.first[share.rank - 1];
  const Index end = first + share.count[share.rank - 1];
  std::vector<Index> layers;
  if (first == end || end - first == axis.points()) return layers;
  if (first > 0 || axis.periodic()) layers.push_back((first + axis.points() - 1) % axis.points());
  if (end < axis.points() || axis.periodic()) layers.push_back(end % axis.points());
  return layers;
}

void Differences::set_walls(const std::vector<WallLoad>& loads) {
  for (auto& sides : walls_) {
    for (WallData& wall : sides) wall.data.clear();
  }
  for (const auto& [face, role, field, time] : loads) {
    const Patch patch = Patch::on_face(grid_, slab_, face);
    WallData& wall = walls_[face.axis][face.side];
    const bool is_known = grid_.axes[face.axis].has_known_node(face.side);
    const double weight = !is_known ? wall.closure.per(role) : role == AppliedLoad::Role::value;
    Array values(patch.box.size());
    field.sample(patch, time, values);
    wall.data.resize(values.size());
    for (Index i = 0; i < values.size(); ++i) wall.data[i] += weight * values[i];
  }
}

void Differences::fill_known_nodes(std::span<double> u) const {
  for (int a = 0; a < grid_.rank(); ++a) {
    for (const int side : {0, 1}) {
      const std::vector<double>& data = walls_[a][side].data;
      if (!grid_.axes[a].has_known_node(side)) continue;
      Index i = 0;
      slab_.with(a, side * grid_.axes[a].cells, 1).within(slab_).for_each([&](const Point& node) {
        u[slab_.offset(node)] = data.empty() ? 0 : data[i++];
      });
    }
  }
}

void Differences::look_at(const double* u) {
  u_ = u;
  if (ranks::count() == 1) return;
  halo_values_ =
      ranks::fetch_layers(grid_.points(), u, [&](const Box& share) { return halo_of(share); });
}

const double* Differences::row_at(const Point& start) const {
  if (slab_.contains(start)) return &u_[slab_.offset(start)];
  const int slowest = slab_.rank - 1;
  const Box layer = slab_.with(slowest, start[slowest], 1);
  return &halo_values_[(halo_[0] == start[slowest] ? 0 : layer.size()) + layer.offset(start)];
}

void Differences::outward(Face face, const Point& start, Index count, bool mirrors,
                          double* out) const {
  const Axis& axis = grid_.axes[face.axis];
  const Index points = axis.points();
  const Index step = 2 * face.side - 1;
  const double* own = row_at(start);
  const auto difference = [&](Index to) {
    Point other = start;
    other[face.axis] = (start[face.axis] + to + points) % points;
    const double* values = row_at(other);
    const double scale = (to == step ? 1 : -1) / axis.spacing();
    for (Index i = 0; i < count; ++i) out[i] = scale * (values[i] - own[i]);
  };
  if (axis.periodic() || start[face.axis] != face.side * (points - 1)) return difference(step);
  if (axis.has_wall_nodes()) difference(-step);
  if (axis.has_wall_nodes() && (!mirrors || axis.fixes_value(face.side))) return;

  const WallData& wall = walls_[face.axis][face.side];
  Point on_face = start;
  on_face[face.axis] = 0;
  const Index first = slab_.with(face.axis, 0, 1).offset(on_face);
  for (Index i = 0; i < count; ++i) {
    const double data = wall.data.empty() ? 0 : wall.data[first + i];
    const double gradient = data - wall.closure.leak * own[i];
    out[i] = axis.has_wall_nodes() ? 2 * gradient - out[i] : gradient;
  }
}

/// Adds `combine(down, up)` of the outward differences to both sides.
template <class Combine>
void Differences::along(int axis, Chunk chunk, bool mirrors, double* out, Combine combine) const {
  chunk.for_each_row(slab_, [&](Chunk part, Point start) {
    Chunk::Values down;
    Chunk::Values up;
    const Index count = axis == 0 ? 1 : part.count;
    outward({axis, 0}, start, count, mirrors, down.data());
    start[0] += part.count - count;
    outward({axis, 1}, start, count, mirrors, &up[part.count - count]);
    const double* own = &u_[part.offset];
    const double scale = 1 / grid_.axes[0].spacing();
    for (Index i = count; i < part.count; ++i) {
      up[i - 1] = scale * (own[i] - own[i - 1]);
      down[i] = -up[i - 1];
    }
    double* sum = out + (part.offset - chunk.offset);
    for (Index i = 0; i < part.count; ++i) sum[i] += combine(down[i], up[i]);
  });
}

void Differences::central(int axis, Chunk chunk, double* out) const {
  std::fill_n(out, chunk.count, 0.0);
  along(axis, chunk, true, out, [](double down, double up) { return (up - down) / 2; });
}

void Differences::squared_gradient(Chunk chunk, double* out) const {
  std::fill_n(out, chunk.count, 0.0);
  for (int a = 0; a < grid_.rank(); ++a) {
    along(a, chunk, false, out, [](double down, double up) { return (down * down + up * up) / 2; });
  }
}

void Differences::laplacian(Chunk chunk, double* out) const {
  std::fill_n(out, chunk.count, 0.0);
  for (int a = 0; a < grid_.rank(); ++a) {
    const double scale = 1 / grid_.axes[a].spacing();
    along(a, chunk, true, out, [=](double down, double up) { return scale * (down + up); });
  }
}

}  // namespace modejump
