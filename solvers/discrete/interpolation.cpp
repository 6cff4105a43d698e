// u between the points. It is multilinear between nodes. Under cell centring it is multilinear
// between a cell's centre and its faces, edges and corners, whose values keep the flow continuous:
// they are means of the cells around, weighted by conductance, or follow from a surface's
// condition.
#include <algorithm>
#include <bitset>
#include <cmath>

#include "solvers/discrete/linear_form.hpp"

namespace modejump {
namespace {

using Axes = std::bitset<limits::axes>;

/// A position along one axis.
struct Place {
  Index cell = 0;
  double fraction = 0;  ///< of the cell's width
};

/// Both of the cells that a position lies between, if it is on an edge.
std::vector<Place> places_of(const Axis& axis, double at) {
  Index cell = 0;
  for (Index end = axis.cells; end - cell > 1;) {
    const Index middle = (cell + end) / 2;
    (axis.edge(middle) <= at ? cell : end) = middle;
  }
  double fraction = std::clamp((at - axis.edge(cell)) / axis.width(cell), 0.0, 1.0);
  // A probe on a point or an edge, to rounding, reads that alone.
  const double nearest = std::round(2 * fraction) / 2;
  if (std::abs(fraction - nearest) * axis.width(cell) <= axis.slack()) fraction = nearest;
  std::vector<Place> places{{cell, fraction}};
  if (fraction == 0 && cell > 0) places.push_back({cell - 1, 1});
  if (fraction == 1 && cell + 1 < axis.cells) places.insert(places.begin(), {cell + 1, 0});
  return places;
}

class Interpolator {
 public:
  Interpolator(const Body& body, bool obeys_fluxes)
      : body_(body), grid_(body.grid()), obeys_fluxes_(obeys_fluxes), form_(body) {}

  std::optional<LinearForm> form(const Position& at) && {
    if (!find_cell(at)) return std::nullopt;
    const bool on_nodes = grid_.axes[0].centering == Centering::node;
    bool touches_body = !on_nodes;
    for (unsigned corner = 0; corner < 1U << grid_.rank(); ++corner) {
      const Axes far(corner);
      double weight = 1;
      Point node = cell_;
      for (int a = 0; a < grid_.rank(); ++a) {
        const double away = on_nodes ? fractions_[a] : std::abs(2 * fractions_[a] - 1);
        weight *= far[a] ? away : 1 - away;
        if (far[a]) node[a] = (node[a] + 1) % grid_.axes[a].points();
      }
      if (weight == 0) continue;
      if (on_nodes) {
        touches_body |= body_.shape().contains(form_.points.offset(node));
        form_.add(node, weight);
      } else {
        for (const Term& term : terms_of(cell_, far)) add(term, weight * term.weight);
      }
    }
    return touches_body ? std::optional(std::move(form_)) : std::nullopt;
  }

 private:
  /// u where a cell meets the surfaces that lie beyond it along some axes; with none, at its
  /// centre.
  struct Term {
    Point cell{};
    Axes surfaces;
    double weight = 1;
    double share = 1;  ///< what the weight would be in one material
  };

  bool find_cell(const Position& at) {
    std::array<std::vector<Place>, limits::axes> places;
    Box choices{.rank = grid_.rank()};
    for (int a = 0; a < grid_.rank(); ++a) {
      places[a] = places_of(grid_.axes[a], at[a]);
      choices.count[a] = std::ssize(places[a]);
    }
    for (Index i = 0; i < choices.size(); ++i) {
      for (int a = 0; a < grid_.rank(); ++a) {
        const Place place = places[a][choices.point(i)[a]];
        cell_[a] = place.cell;
        fractions_[a] = place.fraction;
      }
      if (body_.layout().in_body(cell_)) return true;
    }
    return false;
  }

  Face face(int axis) const { return {axis, fractions_[axis] > 0.5 ? 1 : 0}; }

  /// Of u at the place where the faces of `cell` along `axes` meet.
  std::vector<Term> terms_of(const Point& cell, Axes axes) const {
    for (int a = 0; a < grid_.rank(); ++a) {
      if (!axes[a] || body_.shape().boundary_beyond(cell, face(a))) continue;
      const Point next = *neighbour(grid_, cell, face(a));
      const std::array sides{terms_of(cell, axes.reset(a)), terms_of(next, axes)};
      const std::array depths{grid_.axes[a].width(cell[a]) / 2, grid_.axes[a].width(next[a]) / 2};
      std::array resistances{0.0, body_.layout().resistance(cell, next)};
      for (const int s : {0, 1}) {
        double conductivity = 0;
        for (const Term& term : sides[s]) {
          conductivity += term.share * body_.properties().conductivity(a)[term.cell];
        }
        resistances[s] += depths[s] / conductivity;
      }
      std::vector<Term> terms;
      for (const int s : {0, 1}) {
        for (Term term : sides[s]) {
          term.weight *= resistances[1 - s] / (resistances[0] + resistances[1]);
          term.share *= depths[1 - s] / (depths[0] + depths[1]);
          terms.push_back(term);
        }
      }
      return terms;
    }
    return {{cell, axes}};
  }

  /// Where several surfaces meet, the mean of those that prescribe a value, or else each in turn.
  void add(const Term& term, double weight) {
    std::vector<std::pair<int, Face>> fixed;
    std::vector<std::pair<int, Face>> others;
    for (int a = 0; a < grid_.rank(); ++a) {
      if (!term.surfaces[a]) continue;
      const int b = *body_.shape().boundary_beyond(term.cell, face(a));
      (body_.shape().boundaries()[b].fixes_value() ? fixed : others).emplace_back(b, face(a));
    }
    for (const auto& [b, towards] : fixed) add_data(b, term.cell, towards, weight / fixed.size());
    if (!fixed.empty()) return;
    for (const auto& [b, towards] : others) {
      if (obeys_fluxes_) weight *= add_data(b, term.cell, towards, weight);
    }
    form_.add(term.cell, weight);
  }

  /// Adds the data's part in u on a surface, and returns that of the cell.
  double add_data(int boundary, const Point& cell, Face towards, double weight) {
    for (const Facets& facets : body_.shape().facets(boundary, Box::of(grid_.rank(), cell))) {
      if (facets.face.axis != towards.axis || facets.face.side != towards.side) continue;
      const std::vector<Closure> closures = closures_of(body_, boundary, facets);
      form_.values.add_facets(boundary, facets, closures, {{0, weight * closures[0].resistance}});
      return closures[0].kept;
    }
    return 1;
  }

  const Body& body_;
  const Grid& grid_;
  bool obeys_fluxes_;
  LinearForm form_;
  Point cell_{};
  Position fractions_{};
};

}  // namespace

std::optional<LinearForm> interpolation_form(const Body& body, const Position& at,
                                             bool obeys_fluxes) {
  return Interpolator(body, obeys_fluxes).form(at);
}

}  // namespace modejump
