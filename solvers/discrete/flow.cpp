// The flow through a boundary, taken from the same network as the solution, so that flows, sources,
// losses and stored heat add up. At a known node it is whatever balances the node's heat.
#include <algorithm>
#include <map>

#include "solvers/discrete/linear_form.hpp"

namespace modejump {
namespace {

/// How a node's heat is shared among the surfaces that hold it. What is conducted along an axis has
/// come through those that face that way, if any do; the rest goes by area.
struct Shares {
  std::array<double, limits::axes> along{};
  double rest = 1;
};

Shares shares_of(const Body& body, const ControlVolume& around, int boundary) {
  const BodyShape& shape = body.shape();
  Shares shares;
  shares.along.fill(1);
  if (shape.holders(around.point()).size() == 1) return shares;
  std::array<double, limits::axes> own{};
  std::array<double, limits::axes> all{};
  double own_sum = 0;
  double all_sum = 0;
  for (int k = 0; k < 2 * body.grid().rank(); ++k) {
    shape.for_each_facet(around, {k / 2, k % 2}, [&](int b, const Point&, double area) {
      if (!shape.boundaries()[b].fixes_value()) return;
      all[k / 2] += area;
      all_sum += area;
      own[k / 2] += b == boundary ? area : 0;
      own_sum += b == boundary ? area : 0;
    });
  }
  shares.rest = own_sum / all_sum;
  for (int a = 0; a < limits::axes; ++a)
    shares.along[a] = all[a] > 0 ? own[a] / all[a] : shares.rest;
  return shares;
}

/// Adds the heat that enters through a boundary's facets, times `weight_of(point)`.
template <class Weight>
void add_facet_heat(LinearForm& form, int boundary, const Facets& facets, Weight weight_of) {
  const std::vector<Closure> closures = closures_of(form.body, boundary, facets);
  std::vector<Tap> targets;
  for (const Facet& facet : facets.items) {
    const double weight = weight_of(facet.point);
    form.add(form.points.point(facet.point), -weight * closures[targets.size()].leak);
    targets.push_back({0, weight});
  }
  form.values.add_facets(boundary, facets, closures, targets);
}

void add_held_nodes(LinearForm& form, int boundary, double c1) {
  const Body& body = form.body;
  const BodyShape& shape = body.shape();
  std::map<Index, double> shares_by_node;
  for (const Index offset : shape.held_nodes(boundary)) {
    const Point node = form.points.point(offset);
    const ControlVolume around(body.grid(), node);
    const Shares shares = shares_of(body, around, boundary);
    for_each_neighbour(body, node, [&](const Point& other, int axis, double conductance) {
      if (!shape.contains(offset) && !shape.contains(form.points.offset(other))) return;
      form.add(node, shares.along[axis] * c1 * conductance);
      form.add(other, -shares.along[axis] * c1 * conductance);
    });
    if (!shape.contains(offset)) continue;
    shares_by_node[offset] = shares.rest;
    const Bulk bulk = bulk_of(body, around);
    form.add(node,
             shares.rest * (bulk.loss + body.problem().polynomial.coefficient(0) * bulk.volume));
    form.values.add_source(node, {0, -shares.rest * bulk.volume});
    form.rates.add_node(node, {0, shares.rest * bulk.capacity});
  }
  for (int b = 0; b < std::ssize(shape.boundaries()) && !shares_by_node.empty(); ++b) {
    if (shape.boundaries()[b].fixes_value() || shape.boundaries()[b].is_insulated()) continue;
    for (const Facets& facets : shape.facets(b)) {
      add_facet_heat(form, b, facets, [&](Index point) {
        const auto found = shares_by_node.find(point);
        return found == shares_by_node.end() ? 0 : -c1 * found->second;
      });
    }
  }
}

/// A cell-centred wall lies on one link of each line, and a node-centred one between two.
void add_periodic_wall(LinearForm& form, Face face, double c1) {
  const Axis& axis = form.body.grid().axes[face.axis];
  std::vector<Index> links{axis.cells - 1};
  if (axis.centering == Centering::node) links.push_back(0);
  const double weight = (face.side == 0 ? c1 : -c1) / static_cast<double>(links.size());
  for (const Index i : links) {
    const Box layer = form.points.with(face.axis, i, 1);
    ControlVolume::for_each(form.body.grid(), layer, [&](const ControlVolume& around) {
      const double conductance = conductance_of(form.body, around, face.axis);
      Point next = around.point();
      next[face.axis] = (i + 1) % axis.cells;
      form.add(around.point(), weight * conductance);
      form.add(next, -weight * conductance);
    });
  }
}

}  // namespace

LinearForm flow_form(const Body& body, int boundary) {
  LinearForm form(body);
  const Boundary& own = body.shape().boundaries()[boundary];
  const double c1 = body.problem().polynomial.coefficient(1);
  if (own.kind == WallKind::periodic) {
    add_periodic_wall(form, *own.face, c1);
  } else if (own.fixes_value() && body.grid().axes[0].centering == Centering::node) {
    add_held_nodes(form, boundary, c1);
  } else {
    for (const Facets& facets : body.shape().facets(boundary)) {
      add_facet_heat(form, boundary, facets, [&](Index) { return c1; });
    }
  }
  return form;
}

}  // namespace modejump
