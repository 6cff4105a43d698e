#include "tests/solvers/modal/layers/random_stack.hpp"

#include <algorithm>
#include <cmath>

namespace modejump::testing {
namespace {

class StackMaker {
 public:
  StackMaker(int seed, const StackOptions& options) : dice_(seed), options_(options) {}

  RandomCase make() && {
    steady_ = dice_.one_in(4);
    draw_grid();
    draw_materials();
    for (int k = 0; k < 2 * grid_.rank(); ++k) {
      if (grid_.axes[k / 2].walls[k % 2] != WallKind::robin) continue;
      problem_.walls[k / 2][k % 2].transfer = dice_.decades(-2, dice_.one_in(3) ? 10 : 3);
    }
    if (!steady_) draw_clock();
    for (int k = 0; k < 2 * grid_.rank(); ++k) draw_wall({k / 2, k % 2});
    for (int count = 1 + dice_.below(2); count > 0; --count) {
      Source& source = problem_.sources.emplace_back(Source{load()});
      if (dice_.one_in(2)) source.box = extent();
    }
    if (!steady_ && !dice_.one_in(4)) problem_.initial = field();
    Position at{};
    for (int a = 0; a < grid_.rank(); ++a)
      at[a] = grid_.axes[a].origin + grid_.axes[a].size * dice_.real(0, 1);
    problem_.probes.push_back({"point", at});
    problem_.probes.push_back({.name = "mean", .kind = Probe::Kind::mean, .box = extent()});
    return {std::move(problem_), std::move(instants_)};
  }

 private:
  WallKind kind(bool robin) {
    return std::array{WallKind::dirichlet, WallKind::neumann,
                      WallKind::robin}[dice_.below(robin ? 3 : 2)];
  }

  void draw_grid() {
    const auto geometry =
        dice_.one_in(3) ? static_cast<Geometry>(1 + dice_.below(2)) : Geometry::box;
    const int rank =
        geometry == Geometry::sphere ? 1 : 1 + dice_.below(geometry == Geometry::box ? 3 : 2);
    along_ = dice_.below(rank);
    same_across_ = options_.decades == 0 || dice_.one_in(4);
    const Centering centering = dice_.one_in(2) ? Centering::cell : Centering::node;
    const double fair = std::min(150.0, std::pow(options_.cells, 1.0 / rank));
    for (int a = 0; a < rank; ++a) {
      const bool robin = a == along_ || same_across_;
      Axis& axis =
          grid_.axes.emplace_back(Axis{.cells = std::lround(1.5 + fair * dice_.real(0, 1.3)),
                                       .size = dice_.real(0.5, 2),
                                       .origin = dice_.real(0, 1),
                                       .centering = centering,
                                       .walls = {kind(robin), kind(robin)}});
      if (a == 0) axis.geometry = geometry;
      if (axis.geometry != Geometry::box && dice_.one_in(2)) axis.origin = 0;
      if (!axis.has_wall(0)) axis.walls[0] = WallKind::neumann;
      if (axis.geometry == Geometry::box && dice_.one_in(4)) axis.walls.fill(WallKind::periodic);
      if (dice_.one_in(2)) grade(axis);
    }
    Axis& anchored = grid_.axes[dice_.below(rank)];
    if (!steady_ || anchored.has(WallKind::robin)) return;
    if (anchored.periodic()) anchored.walls[0] = WallKind::neumann;
    anchored.walls[1] = WallKind::dirichlet;
  }

  /// Geometric, from one end or mirrored.
  void grade(Axis& axis) {
    const double ratio = options_.degree > 1 ? dice_.decades(-0.5, 0.5) : dice_.decades(-4, 4);
    const bool mirrored = dice_.one_in(3);
    std::vector<double> edges{0};
    for (Index i = 0; i < axis.cells; ++i) {
      const Index steps = mirrored ? 2 * std::min(i, axis.cells - 1 - i) : i;
      edges.push_back(edges.back() + std::pow(ratio, static_cast<double>(steps) / axis.cells));
    }
    const double total = edges.back();
    for (double& edge : edges) edge = axis.origin + axis.size * (edge / total);
    axis.edges = std::make_shared<const std::vector<double>>(std::move(edges));
  }

  void draw_materials() {
    if (options_.degree > 1) {
      std::vector<double> c{dice_.real(0, 1), dice_.real(0.5, 1)};
      while (std::ssize(c) <= options_.degree) c.push_back(c.back() * dice_.decades(-3, -1));
      problem_.polynomial = Polynomial(c);
      return;
    }
    Position ratios{};
    for (double& ratio : ratios) ratio = dice_.one_in(2) ? 1 : dice_.decades(-1, 1);
    const auto material = [&] {
      const double k = dice_.one_in(2) ? dice_.decades(0, options_.decades)
                                       : std::pow(10, options_.decades * dice_.below(2));
      Material result{{}, dice_.decades(-1.5, 1.5), dice_.real(0.5, 2)};
      for (int a = 0; a < grid_.rank(); ++a) {
        result.conductivity.emplace_back(a == along_ ? k * dice_.real(0.5, 2)
                                                     : ratios[a] * (same_across_ ? 1 : k));
      }
      if (dice_.one_in(5)) result.loss = dice_.decades(-2, 3);
      return result;
    };
    problem_.material = material();
    if (options_.decades == 0) return;
    if (dice_.one_in(4)) {
      problem_.material->density = Field::from_function(
          [a = along_](const Position& x, double) { return 1.2 + std::sin(7 * x[a]); });
    }
    const Axis& axis = grid_.axes[along_];
    for (Index end = 0, first = dice_.below(2); first < axis.cells; first = end + dice_.below(2)) {
      end = std::min(axis.cells, first + 1 + dice_.below(static_cast<int>(axis.cells) / 2 + 1));
      Region layer{.name = "layer" + std::to_string(first), .filling = material()};
      layer.box[along_] = {axis.edge(first), axis.edge(end)};
      if (axis.centering == Centering::cell && !problem_.regions.empty() && dice_.one_in(2)) {
        problem_.contacts.push_back(
            {{problem_.regions.back().name, layer.name}, dice_.decades(-6, 0)});
      }
      problem_.regions.push_back(std::move(layer));
    }
  }

  void draw_clock() {
    const auto scheme = static_cast<Scheme>(dice_.below(4));
    problem_.clock = Clock{scheme, scheme == Scheme::exact ? 1e-3 : dice_.decades(-7, 0)};
    if (scheme == Scheme::crank_nicolson) problem_.clock->damped_steps = dice_.below(3);
    Clock& clock = *problem_.clock;
    if (scheme == Scheme::forward_euler)
      clock.dt = dice_.real(1, 2) / Route(problem_).bounds().highest;
    instants_.clear();
    for (const Level level : {1, 2 + dice_.below(10), 20 + dice_.below(20)}) {
      instants_.push_back(clock.has_levels() ? clock.at(level) : Instant{0, level * clock.dt});
    }
  }

  Field field() {
    if (dice_.one_in(3)) return dice_.real(-2, 2);
    if (dice_.one_in(2)) return rough_field(dice_.below(1000));
    return Field::from_function([wave = dice_.real(1, 4)](const Position& x, double) {
      return std::sin(wave * x[0]) * std::exp(x[1] - 0.4 * x[2]);
    });
  }

  Load load() {
    if (steady_) return {field()};
    const Clock& clock = *problem_.clock;
    if (!clock.has_levels() || !dice_.one_in(12)) return {field(), random_schedule(dice_, clock)};
    const auto moving = [dt = clock.dt](const Position& x, double t) {
      return std::cos(3 * x[0] + x[1] - 2 * x[2] + 0.3 * t / dt);
    };
    return {Field::from_function(moving, true)};
  }

  void draw_wall(Face face) {
    const Axis& axis = grid_.axes[face.axis];
    const WallKind wall = axis.walls[face.side];
    if (!axis.has_wall(face.side)) return;
    const std::string name = grid_.face_name(face);
    if (options_.degree == 1)
      problem_.probes.push_back({.name = name, .kind = Probe::Kind::flow, .of = name});
    Surface& surface = problem_.walls[face.axis][face.side];
    if (wall == WallKind::periodic) return;
    if (wall != WallKind::neumann && dice_.one_in(2)) surface.values.push_back(load());
    if (wall != WallKind::dirichlet && dice_.one_in(2)) {
      const bool flux = wall == WallKind::robin || dice_.one_in(2);
      (flux ? surface.fluxes : surface.gradients).push_back(load());
    }
  }

  /// It holds the centre of a cell.
  Extent extent() {
    Extent box;
    for (int a = 0; a < grid_.rank(); ++a) {
      const Axis& axis = grid_.axes[a];
      const double centre = axis.centre(dice_.below(static_cast<int>(axis.cells)));
      box[a] = {centre - dice_.real(0.01, 0.5), centre + dice_.real(0.01, 0.5)};
    }
    return box;
  }

  Dice dice_;
  StackOptions options_;
  Problem problem_;
  Grid& grid_ = problem_.grid;
  std::vector<Instant> instants_{{}};
  int along_ = 0;
  bool steady_ = false;
  bool same_across_ = false;  ///< whether all layers conduct alike along the other axes
};

}  // namespace

RandomCase random_stack(int seed, const StackOptions& options) {
  return StackMaker(seed, options).make();
}

}  // namespace modejump::testing
