#include "solvers/problem/laplacian.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/problem/array.hpp"
#include "solvers/problem/probe_stencil.hpp"
#include "solvers/problem/ranks.hpp"
#include "solvers/problem/snapshot.hpp"

namespace modejump {
namespace {

/// h^2 times the second derivative at one point of an axis. Unused taps have no weight.
struct Stencil {
  std::array<Tap, 4> taps{};
  std::array<double, 2> data{};  ///< the weights of the two walls' data
};

Stencil stencil_at(const Axis& axis, Index i) {
  const Index last = axis.points() - 1;
  Stencil stencil{{Tap{i, -2}, Tap{i, 0}, Tap{i, 0}, Tap{i, 0}}};
  for (const int side : {0, 1}) {
    const Index outward = side == 0 ? -1 : 1;
    Tap& beyond = stencil.taps[1 + side];
    if (i != side * last || axis.periodic()) {
      beyond = {(i + outward + last + 1) % (last + 1), 1};
      continue;
    }
    // The wall's condition gives the value one point beyond the end.
    const double h = axis.spacing();
    const double gamma = axis.beta[side] * h;
    const double data_scale = axis.walls[side] == WallKind::robin ? gamma : h;
    if (axis.centering == Centering::cell) {
      beyond.weight = axis.fixes_value(side) ? -1 : (2 - gamma) / (2 + gamma);
      stencil.data[side] = axis.fixes_value(side) ? 2 : 2 * data_scale / (2 + gamma);
    } else if (axis.walls[side] != WallKind::dirichlet) {
      beyond = {i - outward, 1};
      stencil.taps[0].weight -= 2 * gamma;
      stencil.data[side] = 2 * data_scale;
    } else if (last >= 3) {
      return {{Tap{i, 2}, Tap{i - outward, -5}, Tap{i - 2 * outward, 4}, Tap{i - 3 * outward, -1}}};
    } else {
      return last == 2 ? Stencil{{Tap{0, 1}, Tap{1, -2}, Tap{2, 1}, Tap{i, 0}}} : Stencil{};
    }
  }
  return stencil;
}

/// The layers of the slowest axis that a share's stencils reach and other ranks hold.
std::vector<Index> halo_of(const Grid& grid, const Box& share) {
  const int slowest = grid.rank() - 1;
  const Index first = share.first[slowest];
  const Index end = first + share.count[slowest];
  std::vector<Index> layers;
  if (first == end) return layers;
  for (const Index i : {first, end - 1}) {
    for (const Tap& tap : stencil_at(grid.axes[slowest], i).taps) {
      if (tap.index < first || tap.index >= end) layers.push_back(tap.index);
    }
  }
  return layers;
}

void add_wall_data(const Problem& problem, Face face, Instant instant, std::span<double> out) {
  const Axis& axis = problem.grid.axes[face.axis];
  const Box slab = problem.grid.slab();
  const Index beside = face.side * (axis.points() - 1);
  const Box layer = slab.with(face.axis, beside, 1).within(slab);
  const double weight = stencil_at(axis, beside).data[face.side] / std::pow(axis.spacing(), 2) *
                        problem.factor(problem.data(face), instant);
  if (layer.size() == 0 || weight == 0) return;
  Array data(layer.size());
  problem.data(face).field.sample(Patch::on_face(problem.grid, slab, face), instant.time, data);
  for (Index i = 0; i < layer.size(); ++i) out[slab.offset(layer.point(i))] += weight * data[i];
}

}  // namespace

void laplacian(const Problem& problem, const Body& body, Instant instant, std::span<const double> u,
               std::span<double> out) {
  const Grid& grid = problem.grid;
  const Box slab = grid.slab();
  const int slowest = grid.rank() - 1;
  const std::vector<Index> halo = halo_of(grid, slab);
  const std::vector<double> halo_values = ranks::fetch_layers(
      grid.points(), u.data(), [&](const Box& share) { return halo_of(grid, share); });
  const auto row_at = [&](const Point& start) {
    if (slab.contains(start)) return &u[slab.offset(start)];
    const Index layer = std::find(halo.begin(), halo.end(), start[slowest]) - halo.begin();
    const Box one = slab.with(slowest, start[slowest], 1);
    return &halo_values[layer * one.size() + one.offset(start)];
  };

  const Index length = slab.count[0];
#pragma omp parallel for if (slab.size() >= parallel_threshold)
  for (Index row = 0; row < slab.rows(); ++row) {
    const Point start = slab.point(row * length);
    const double* own = row_at(start);
    double* result = &out[row * length];
    const double scale = std::pow(grid.axes[0].spacing(), -2);
    for (Index i = 1; i + 1 < length; ++i) {
      result[i] = scale * ((own[i - 1] - own[i]) + (own[i + 1] - own[i]));
    }
    for (const Index i : {Index{0}, length - 1}) {
      result[i] = 0;
      for (const Tap& tap : stencil_at(grid.axes[0], i).taps) {
        result[i] += scale * tap.weight * own[tap.index];
      }
    }
    for (int a = 1; a <= slowest; ++a) {
      for (const Tap& tap : stencil_at(grid.axes[a], start[a]).taps) {
        Point other = start;
        other[a] = tap.index;
        const double weight = tap.weight / std::pow(grid.axes[a].spacing(), 2);
        const double* values = row_at(other);
        for (Index i = 0; i < length; ++i) result[i] += weight * values[i];
      }
    }
  }

  for (const Face face : problem.faces_with_data()) add_wall_data(problem, face, instant, out);
  if (problem.polynomial.degree() >= 2) {
    Grid hinged = grid;
    for (Axis& axis : hinged.axes) {
      std::replace(axis.walls.begin(), axis.walls.end(), WallKind::clamped, WallKind::neumann);
    }
    clear_known_nodes(hinged, slab, out);
  }
  for (Index i = 0; i < std::ssize(body); ++i) {
    if (body[i] == 0) out[i] = 0;
  }
  if (!std::isfinite(std::reduce(out.begin(), out.end()))) throw_overflow(problem, instant);
}

}  // namespace modejump
