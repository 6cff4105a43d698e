#include "solvers/discrete/flux_stencil.hpp"

#include <algorithm>

#include "solvers/discrete/conduction.hpp"

namespace modejump {
namespace {

/// From a point to the next along an axis. Sections are measured along the other axes alone.
struct Link {
  double section = 0;   ///< of its part in the body
  double per_fall = 0;  ///< its flux for a fall of u by 1
  double length = 0;    ///< under node centring
  int region = 0;       ///< the highest that it crosses
};

/// The one that starts `steps` along `axis` from `around`; empty beyond a wall.
Link link_of(const Body& body, ControlVolume around, int axis, int steps) {
  const Axis& along = body.grid().axes[axis];
  Index i = around.point()[axis] + steps;
  if (along.periodic()) i = (i + 2 * along.cells) % along.cells;
  if (i < 0 || i >= along.cells) return {};
  around.move(axis, i);
  Link link{.length = along.width(i)};
  around.for_each_section(axis, i, [&](const Point& cell, double measure) {
    if (!body.layout().in_body(cell)) return;
    link.section += measure;
    link.region = std::max(link.region, body.layout().region(cell));
  });
  if (link.section == 0) return {};
  const double at = along.centering == Centering::node ? along.centre(i) : along.edge(i + 1);
  link.per_fall = conductance_of(body, around, axis) / (link.section * along.area(at));
  return link;
}

FluxStencil cell_stencil(const Body& body, const ControlVolume& around, int axis) {
  const Axis& along = body.grid().axes[axis];
  const Link after = link_of(body, around, axis, 0);
  FluxStencil stencil{{0, link_of(body, around, axis, -1).per_fall / 2, after.per_fall / 2, 0}};
  for (const int side : {0, 1}) {
    const double area = after.section * along.area(along.edge(around.point()[axis] + side));
    stencil.per_heat[side] = area > 0 ? 1 / (2 * area) : 0;
  }
  return stencil;
}

FluxStencil node_stencil(const Body& body, const ControlVolume& around, int axis) {
  const Axis& along = body.grid().axes[axis];
  const double area = along.area(along.edge(around.point()[axis]));
  if (area == 0) return {};  // nothing crosses r = 0

  // The node's section is made of facets, and of a part with the body on both sides.
  std::array<double, 2> facets{};
  std::array<double, 2> held{};
  for (const int side : {0, 1}) {
    body.shape().for_each_facet(around, {axis, side}, [&](int b, const Point&, double part) {
      facets[side] += part / area;
      if (body.shape().boundaries()[b].fixes_value()) held[side] += part / area;
    });
  }
  const std::array near{link_of(body, around, axis, -1), link_of(body, around, axis, 0)};
  const double section = near[1].section + facets[1];
  const double inner =
      std::min(near[0].section, near[1].section) > 0 ? near[1].section - facets[0] : 0;

  FluxStencil stencil{.per_heat = {1 / (section * area), 1 / (section * area)}};
  for (const int side : {0, 1}) {
    if (near[side].section == 0) continue;
    const double share = inner * near[1 - side].length / (near[0].length + near[1].length);
    stencil.links[1 + side] = (share + held[1 - side]) * near[side].per_fall / section;
    // The flux has a kink between two regions, which interpolation would cut off.
    const double extrapolated = held[1 - side] + (near[0].region != near[1].region ? share : 0);
    if (extrapolated == 0) continue;
    const Link far = link_of(body, around, axis, side == 0 ? -2 : 1);
    if (far.section == 0) continue;
    const double reach =
        extrapolated / section * near[side].length / (near[side].length + far.length);
    stencil.links[1 + side] += reach * near[side].per_fall;
    stencil.links[side == 0 ? 0 : 3] = -reach * far.per_fall;
  }
  return stencil;
}

}  // namespace

FluxStencils::FluxStencils(const Body& body, int axis)
    : body_(&body), axis_(axis), rank_(body.grid().rank()) {
  const Box points = body.grid().points();
  for (int a = 0; a < rank_; ++a) {
    strides_[a] = points.stride(a);
    const bool plain = body.grid().axes[a].uniform() && !body.properties().varies_along(a) &&
                       !body.layout().regions().varies_along(a);
    if (plain) alike_[a] = {1, points.count[a] - 1};
  }
  known_.resize(std::min(points.count[0], most_known));
}

FluxStencil FluxStencils::stencil_at(const Point& point) const {
  const ControlVolume around(body_->grid(), point);
  return body_->grid().axes[axis_].centering == Centering::cell
             ? cell_stencil(*body_, around, axis_)
             : node_stencil(*body_, around, axis_);
}

}  // namespace modejump
