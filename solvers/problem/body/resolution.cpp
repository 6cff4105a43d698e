#include "solvers/problem/body/resolution.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/problem/array.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

/// The midpoint rule on `parts` parts of each cell of an axis, within some cells and an interval.
struct Quadrature {
  Axis axis;  ///< its points are the rule's
  std::vector<double> weights;
  std::vector<Index> cells;  ///< of the grid, for each point

  Quadrature(const Axis& coarse, Index first, Index count, Index parts, Interval range)
      : axis(coarse) {
    // One part would give a cell's centre again, so then the parts reach from centre to centre.
    const bool staggered = parts == 1 && coarse.centering == Centering::cell;
    std::vector<double> edges{std::max(coarse.edge(first), range.low)};
    const double end = std::min(coarse.edge(first + count), range.high);
    for (Index cell = first; cell < first + count; ++cell) {
      for (Index part = 1; part <= parts + (staggered && cell + 1 == first + count ? 1 : 0);
           ++part) {
        const double share = staggered ? part / 2.0 : static_cast<double>(part) / parts;
        const double edge = std::min(end, coarse.edge(cell) + share * coarse.width(cell));
        if (edge <= edges.back()) continue;
        weights.push_back(coarse.measure(edges.back(), edge - edges.back()));
        cells.push_back(cell);
        edges.push_back(edge);
      }
    }
    axis.centering = Centering::cell;
    axis.cells = std::ssize(cells);
    axis.edges = std::make_shared<const std::vector<double>>(std::move(edges));
  }
};

const Source* source_of(const Problem& problem, const AppliedLoad& load) {
  const auto is_it = [&](const Source& source) { return &source == load.given; };
  const auto found = std::find_if(problem.sources.begin(), problem.sources.end(), is_it);
  return found == problem.sources.end() ? nullptr : &*found;
}

}  // namespace

std::optional<Total> finer_total(const Body& body, const AppliedLoad& load, double time) {
  const Grid& grid = body.grid();
  const Field& field = load.given->field;
  const Source* source = source_of(body.problem(), load);
  const auto face =
      source != nullptr ? std::nullopt : body.shape().boundaries()[load.boundary].face;
  if (!field.is_formula() || load.given->power || body.problem().mask ||
      (source == nullptr && (!face || load.role != AppliedLoad::Role::flux))) {
    return std::nullopt;
  }
  const Extent box = source != nullptr ? source->box.value_or(Extent{}) : Extent{};
  const int region =
      source != nullptr && source->region ? *body.problem().find_region(*source->region) + 1 : 0;
  Box cells =
      region > 0 ? grid.cells_over(box).within(body.layout().bounds(region)) : grid.cells_over(box);
  if (face) cells = cells.with(face->axis, face->side * (grid.axes[face->axis].cells - 1), 1);

  const auto varies = [&](int a) { return field.varies_along(a) && !(face && face->axis == a); };
  int varying = 0;
  for (int a = 0; a < grid.rank(); ++a) varying += varies(a) ? 1 : 0;
  const auto is_long = [](Index count) { return count > limits::cells_per_graded_axis / 16; };
  if (varying == 0 || std::any_of(cells.count.begin(), cells.count.end(), is_long))
    return std::nullopt;
  constexpr double cheap = 1e5;  // samples
  const auto parts =
      static_cast<Index>(std::clamp(std::pow(cheap / cells.size(), 1.0 / varying), 1.0, 64.0));
  Grid fine;
  std::vector<Quadrature> rules;
  for (int a = 0; a < grid.rank(); ++a) {
    Axis coarse = grid.axes[a];
    if (!varies(a)) coarse.centering = Centering::node;
    Quadrature& rule =
        rules.emplace_back(coarse, cells.first[a], cells.count[a], varies(a) ? parts : 1, box[a]);
    if (face && face->axis == a)
      rule.weights = {coarse.area(coarse.edge(face->side * coarse.cells))};
    fine.axes.push_back(rule.axis);
  }

  const int slowest = grid.rank() - 1;
  const Box own = ranks::share(fine.points(), slowest);
  const Index layers = std::max<Index>(1, (1 << 18) / std::max<Index>(1, own.stride(slowest)));
  const bool everywhere = region == 0 && !body.layout().has_voids();
  std::array sums{0.0, 0.0};
  for (Index first = 0; first < own.count[slowest] && own.size() > 0; first += layers) {
    const Patch patch{&fine, own.with(slowest, own.first[slowest] + first, layers).within(own),
                      face};
    Array values(patch.box.size());
    field.sample_unchecked(patch, time, values);
    Point point = patch.box.first;
    for (Index at = 0; at < values.size(); patch.box.next_row(point)) {
      Point cell{};
      double across = 1;
      for (int a = 1; a <= slowest; ++a) {
        cell[a] = rules[a].cells[point[a]];
        across *= rules[a].weights[point[a]];
      }
      for (Index i = point[0]; i < point[0] + patch.box.count[0]; ++i, ++at) {
        cell[0] = rules[0].cells[i];
        const double heat = across * rules[0].weights[i] * values[at];
        const bool counts = everywhere || (region > 0 ? body.layout().region(cell) == region
                                                      : body.layout().in_body(cell));
        if (counts && std::isfinite(heat)) sums = {sums[0] + heat, sums[1] + std::abs(heat)};
      }
    }
  }
  ranks::reduce(sums, ranks::Reduction::sum);
  return Total{sums[0], sums[1]};
}

}  // namespace modejump
