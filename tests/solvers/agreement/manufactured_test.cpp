// Solutions chosen first, with the data that the continuous equation then demands. A wrong sign or
// factor in any wall's row stops the convergence.
#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

#include "solvers/modal/modal.hpp"
#include "tests/support/problems.hpp"

namespace modejump::testing {
namespace {

constexpr double pi = std::numbers::pi;

std::unique_ptr<Solver> make_solver(const Problem& problem, bool stepped) {
  return stepped ? make_stepping(problem, LinearSolverKind::cholesky) : make_jump(problem);
}

/// u = sin(k . x + 0.4) solves (1 + 2 A) u = (1 + 2 |k|^2) u.
struct PlaneWave {
  Position k{1.3, -0.9, 0.7};

  double angle(const Position& x) const { return k[0] * x[0] + k[1] * x[1] + k[2] * x[2] + 0.4; }
  Field field() const {
    return Field::from_function([*this](const Position& x, double) { return std::sin(angle(x)); });
  }
  Field wall_data(const Axis& axis, Face face) const {
    if (axis.walls[face.side] == WallKind::dirichlet) return field();
    const double beta = axis.beta[face.side];
    return Field::from_function([*this, beta, face](const Position& x, double) {
      const double outward = (2 * face.side - 1) * k[face.axis] * std::cos(angle(x));
      return beta == 0 ? outward : std::sin(angle(x)) + outward / beta;
    });
  }
};

/// With `kind` on one face of a box whose other walls are Dirichlet.
double wall_error(WallKind kind, Face face, Centering centering, Index cells, bool stepped) {
  PlaneWave wave;
  Problem problem;
  double k_squared = 0;
  for (int a = 0; a < 3; ++a) {
    Axis& axis = problem.grid.axes.emplace_back(
        Axis{(a == face.axis ? 2 : 1) * cells, 1 + 0.1 * a, -0.3, centering});
    if (a == face.axis) axis.walls[face.side] = kind;
    if (axis.has(WallKind::robin)) axis.beta[face.side] = 2.5;
    if (axis.has(WallKind::periodic)) axis.walls.fill(kind);
    if (axis.periodic()) wave.k[a] = 2 * pi / axis.size;
    k_squared += wave.k[a] * wave.k[a];
  }
  for (int a = 0; a < 3; ++a) {
    const Axis& axis = problem.grid.axes[a];
    if (axis.periodic()) continue;
    for (const int side : {0, 1}) set_wall(problem, {a, side}, {wave.wall_data(axis, {a, side})});
  }
  problem.polynomial = {1, 2};
  match_transfers(problem);
  problem.sources = {{{wave.field().scaled(1 + 2 * k_squared)}}};

  std::vector<double> exact(problem.grid.points().size());
  wave.field().sample({&problem.grid, problem.grid.points()}, 0, exact);
  const std::vector<double> found = field_at(*make_solver(problem, stepped), problem);
  double squares = 0;
  for (Index i = 0; i < std::ssize(exact); ++i) {
    const double weight = problem.grid.weight(problem.grid.points().point(i));
    squares += weight * std::pow(found[i] - exact[i], 2);
  }
  return std::sqrt(squares / (2 * cells * cells * cells));
}

TEST_CASE("every kind of wall is second order on every side, under both centrings") {
  for (const WallKind kind :
       {WallKind::dirichlet, WallKind::neumann, WallKind::robin, WallKind::periodic}) {
    for (const Centering centering : {Centering::node, Centering::cell}) {
      for (int index = 0; index < 12; ++index) {
        const Face face{index % 3, index / 3 % 2};
        const bool stepped = index >= 6;
        INFO("kind ", kind, ", centring ", centering, ", ", face.axis, "/", face.side, ", stepped ",
             stepped);
        const double coarse = wall_error(kind, face, centering, 6, stepped);
        const double fine = wall_error(kind, face, centering, 12, stepped);
        CHECK(std::abs(std::log2(coarse / fine) - 2) < 0.1);
      }
    }
  }
}

TEST_CASE("a hinged plate with raised walls is second order") {
  // u = x + 2 y + sin(pi x) sin(pi y) has no Laplacian on the walls.
  const auto plane = [](const Position& x, double) { return x[0] + 2 * x[1]; };
  const auto source = [](const Position& x, double) {
    return (2 * pi * pi + 4 * std::pow(pi, 4)) * std::sin(pi * x[0]) * std::sin(pi * x[1]);
  };
  for (const bool stepped : {false, true}) {
    const auto error = [&](Index cells) {
      Problem problem = box_problem({cells, cells});
      problem.polynomial = {0, 1, 1};
      problem.sources = {{{Field::from_function(source)}}};
      for (int k = 0; k < 4; ++k) set_wall(problem, {k / 2, k % 2}, {Field::from_function(plane)});
      problem.probes = {{"centre", {0.5, 0.5}}};
      return probes_at(*make_solver(problem, stepped), problem)[0] - 2.5;
    };
    CHECK(std::abs(std::log2(error(16) / error(32)) - 2) < 0.01);
  }
}

TEST_CASE("the Euler schemes are first order in time and Crank-Nicolson second") {
  // u = exp(-t) (1 + x^2), which the stencil differentiates exactly, with m = 2.
  const auto shape = [](const Position& x, double) { return 1 + x[0] * x[0]; };
  const auto source = [](const Position& x, double t) {
    return std::exp(-t) * (-4 - 2 * x[0] * x[0]);
  };
  for (const Scheme scheme :
       {Scheme::backward_euler, Scheme::forward_euler, Scheme::crank_nicolson}) {
    for (const int variant : {0, 1, 2, 3}) {
      INFO(std::string(scheme_name(scheme)), ", variant ", variant);
      const bool uses_time = variant >= 2;
      const auto error = [&](Level steps) {
        Problem problem = box_problem({4});
        problem.grid.axes[0].walls[1] = WallKind::neumann;
        problem.material->density = 2;
        problem.initial = Field::from_function(shape);
        const Schedule fading = ExponentialSchedule{-1};
        set_wall(problem, {0, 0}, {1, fading});
        set_wall(problem, {0, 1}, {2, fading});
        problem.sources = {
            {{Field::from_function(source, uses_time), uses_time ? Schedule{} : fading}}};
        problem.clock = Clock{scheme, 1.0 / steps};
        const auto solver = make_solver(problem, variant % 2 == 0);
        return field_at(*solver, problem, problem.clock->at(steps))[4] - 2 / std::numbers::e;
      };
      const int order = scheme == Scheme::crank_nicolson ? 2 : 1;
      CHECK(std::abs(std::log2(error(100) / error(200)) - order) < 0.01);
    }
  }
}

}  // namespace
}  // namespace modejump::testing
