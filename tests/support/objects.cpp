#include "tests/support/objects.hpp"

#include <algorithm>
#include <cmath>

namespace modejump::testing {
namespace {

class ObjectMaker {
 public:
  ObjectMaker(int seed, const ObjectOptions& options) : dice_(seed), options_(options) {}

  RandomCase make() && {
    draw_grid();
    if (!dice_.one_in(5)) draw_clock();
    problem_.material = material();
    for (int count = dice_.below(5); count > 0; --count) add_region();
    for (int k = 0; k < 2 * grid_.rank(); ++k) {
      const Face face{k / 2, k % 2};
      const Axis& axis = grid_.axes[face.axis];
      if (!axis.has_wall(face.side)) continue;
      problem_.walls[face.axis][face.side] = surface(axis.walls[face.side]);
      add_flow_probe(grid_.face_name(face));
    }
    for (int count = options_.sources ? dice_.below(3) : 0; count > 0; --count) {
      Source& source = problem_.sources.emplace_back(Source{load()});
      if (dice_.one_in(2)) source.box = extent(false);
    }
    if (problem_.clock && !dice_.one_in(4)) problem_.initial = field();
    return {std::move(problem_), std::move(instants_)};
  }

 private:
  WallKind kind() {
    return std::array{WallKind::dirichlet, WallKind::neumann, WallKind::robin}[dice_.below(3)];
  }

  void draw_grid() {
    const auto geometry =
        dice_.one_in(3) ? static_cast<Geometry>(1 + dice_.below(2)) : Geometry::box;
    const int rank =
        geometry == Geometry::sphere ? 1 : 1 + dice_.below(geometry == Geometry::box ? 3 : 2);
    const Centering centering = dice_.one_in(2) ? Centering::cell : Centering::node;
    const double fair = std::pow(options_.cells, 1.0 / rank);
    for (int a = 0; a < rank; ++a) {
      Axis& axis =
          grid_.axes.emplace_back(Axis{std::max<Index>(2, std::lround(fair * dice_.real(0.6, 1.2))),
                                       dice_.real(0.5, 2),
                                       dice_.real(0, 1),
                                       centering,
                                       {kind(), kind()}});
      if (a == 0) axis.geometry = geometry;
      if (axis.geometry != Geometry::box && dice_.one_in(2)) axis.origin = 0;
      if (!axis.has_wall(0)) axis.walls[0] = WallKind::neumann;
      if (axis.geometry == Geometry::box && dice_.one_in(6)) axis.walls.fill(WallKind::periodic);
      if (dice_.one_in(2)) grade(axis);
    }
  }

  /// Geometric, with a thin layer now and then.
  void grade(Axis& axis) {
    const double ratio = dice_.decades(-3, 3);
    std::vector<double> edges{0};
    for (Index i = 0; i < axis.cells; ++i) {
      const double width = std::pow(ratio, static_cast<double>(i) / axis.cells);
      edges.push_back(edges.back() +
                      width * (dice_.one_in(static_cast<int>(axis.cells)) ? 1e-3 : 1));
    }
    const double total = edges.back();
    for (double& edge : edges) edge = axis.origin + axis.size * (edge / total);
    axis.edges = std::make_shared<const std::vector<double>>(std::move(edges));
  }

  void draw_clock() {
    Clock clock{dice_.one_in(3) ? Scheme::crank_nicolson : Scheme::backward_euler,
                dice_.decades(-8, 0)};
    if (clock.scheme == Scheme::crank_nicolson && dice_.one_in(2))
      clock.damped_steps = 1 + dice_.below(3);
    problem_.clock = clock;
    const int most = static_cast<int>(options_.last_level);
    instants_ = {clock.at(1), clock.at(2 + dice_.below(most / 3)),
                 clock.at(most - dice_.below(most / 2))};
  }

  Field field() {
    if (dice_.one_in(3)) return dice_.real(-2, 2);
    if (dice_.one_in(2)) return rough_field(dice_.below(1000));
    return Field::from_function([wave = dice_.real(1, 4)](const Position& x, double) {
      return std::sin(wave * (x[0] + 0.7 * x[1] - 0.4 * x[2]));
    });
  }

  Field positive(double scale) {
    if (!dice_.one_in(4)) return scale;
    return Field::from_function([scale, wave = dice_.real(1, 9)](const Position& x, double) {
      return scale * (1.2 + std::sin(wave * (x[0] - x[1] + 2 * x[2])));
    });
  }

  Load load() {
    return {field(), problem_.clock && options_.sources ? random_schedule(dice_, *problem_.clock)
                                                        : Schedule{}};
  }

  Material material() {
    const double k = dice_.one_in(2) ? dice_.decades(0, options_.decades)
                                     : std::pow(10, options_.decades * dice_.below(2));
    Material result{{positive(k)}, positive(dice_.decades(-1.5, 1.5)), dice_.real(0.5, 2)};
    for (int a = dice_.one_in(4) ? 1 : limits::axes; a < grid_.rank(); ++a) {
      result.conductivity.push_back(positive(k * dice_.decades(-1, 1)));
    }
    if (options_.sources && dice_.one_in(5)) result.loss = positive(dice_.decades(-2, 3));
    return result;
  }

  Surface surface(WallKind wall) {
    Surface result;
    if (wall == WallKind::robin)
      result.transfer = positive(dice_.decades(-3, dice_.one_in(3) ? 12 : 3));
    if (wall == WallKind::periodic) return result;
    for (int count = wall == WallKind::neumann ? 0 : dice_.below(2); count > 0; --count) {
      result.values.push_back(load());
    }
    if (wall != WallKind::dirichlet && options_.sources && dice_.one_in(3)) {
      (wall == WallKind::robin || dice_.one_in(2) ? result.fluxes : result.gradients)
          .push_back(load());
    }
    return result;
  }

  Extent extent(bool on_lines) {
    Extent box;
    for (int a = 0; a < grid_.rank(); ++a) {
      if (dice_.one_in(3)) continue;
      const Axis& axis = grid_.axes[a];
      const int cells = static_cast<int>(axis.cells);
      const int first = dice_.below(cells);
      const int end = first + 1 + dice_.below(std::min(cells - first, cells / 2 + 1));
      box[a] = {axis.edge(first), axis.edge(end)};
      if (!on_lines) box[a].low += dice_.real(0, 0.9) * axis.width(first);
    }
    return box;
  }

  void add_flow_probe(const std::string& name) {
    problem_.probes.push_back({.name = name, .kind = Probe::Kind::flow, .of = name});
  }

  void add_region() {
    Region region{"part" + std::to_string(problem_.regions.size()), extent(true)};
    const bool hole = dice_.one_in(3);
    if (dice_.one_in(2) || hole) {
      region.where =
          Field::from_function([wave = dice_.decades(0.5, 2.5),
                                level = dice_.real(hole ? 0 : -1, 1)](const Position& x, double) {
            return std::sin(wave * x[0]) + std::sin(1.3 * wave * x[1] + x[0]) +
                       std::sin(0.7 * wave * x[2]) >
                   level;
          });
    }
    if (hole) {
      const WallKind wall = kind();
      region.filling = Void{wall, surface(wall), true};
      add_flow_probe(region.name);
    } else {
      region.filling = material();
      for (const Region& other : problem_.regions) {
        if (grid_.axes[0].centering == Centering::cell &&
            std::holds_alternative<Material>(other.filling)) {
          problem_.contacts.push_back({{other.name, region.name}, dice_.decades(-6, 0)});
        }
      }
    }
    problem_.regions.push_back(std::move(region));
  }

  Dice dice_;
  ObjectOptions options_;
  Problem problem_;
  Grid& grid_ = problem_.grid;
  std::vector<Instant> instants_{{}};
};

}  // namespace

RandomCase random_object(int seed, const ObjectOptions& options) {
  return ObjectMaker(seed, options).make();
}

}  // namespace modejump::testing
