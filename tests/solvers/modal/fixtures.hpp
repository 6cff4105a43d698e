// What the modal tests share.
#pragma once

#include <omp.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <span>
#include <vector>

#include "tests/support/walls.hpp"

namespace modejump::test {

using Real = long double;
using testing::make_jump;
using testing::set_wall;

inline Axis axis_with(Index cells, WallKind low, WallKind high, Centering centering) {
  Axis axis{.cells = cells, .size = 1.25, .centering = centering, .walls = {low, high}};
  for (const int side : {0, 1})
    axis.beta[side] = axis.walls[side] == WallKind::robin ? 3 + side : 0;
  return axis;
}

/// Every pair of walls under both centrings that leaves an unknown.
inline std::vector<Axis> every_axis(Index cells, bool with_robin = true) {
  std::vector kinds{WallKind::dirichlet, WallKind::neumann};
  if (with_robin) kinds.push_back(WallKind::robin);
  std::vector<Axis> axes;
  for (const Centering centering : {Centering::node, Centering::cell}) {
    axes.push_back(axis_with(cells, WallKind::periodic, WallKind::periodic, centering));
    for (const WallKind low : kinds) {
      for (const WallKind high : kinds) axes.push_back(axis_with(cells, low, high, centering));
    }
  }
  std::erase_if(axes, [](const Axis& axis) { return axis.unknowns() == 0; });
  return axes;
}

inline std::vector<double> noise(Index size, unsigned seed = 1) {
  std::mt19937 generator(seed);
  std::uniform_real_distribution<double> uniform(-1, 1);
  std::vector<double> values(size);
  for (double& value : values) value = uniform(generator);
  return values;
}

/// Differs wildly between neighbouring points.
inline Field rough_field(bool claims_to_use_time = false) {
  return Field::from_function(
      [](const Position& p, double) {
        return 1 + std::sin(1e4 * p[0] * p[0] + 2e4 * p[1] * (p[0] + 1) + 3e4 * p[2] * (p[1] + 1));
      },
      claims_to_use_time);
}

/// The largest difference over the largest expected magnitude. NaN counts as infinite.
template <class Expected>
double relative_error(std::span<const double> actual, const Expected& expected) {
  Real error = 0;
  Real size = 0;
  for (std::size_t i = 0; i < actual.size(); ++i) {
    if (std::isnan(actual[i])) return HUGE_VAL;
    error = std::max(error, std::abs(Real{actual[i]} - expected[i]));
    size = std::max(size, std::abs(Real{expected[i]}));
  }
  return error == 0 ? 0 : static_cast<double>(error / size);
}

inline std::vector<double> snapshot_of(Solver& solver, const Problem& problem, Instant instant) {
  std::vector<double> values(problem.grid.points().size(), NAN);
  solver.snapshot(instant, values);
  return values;
}

class Threads {
 public:
  explicit Threads(int count) { omp_set_num_threads(count); }
  ~Threads() { omp_set_num_threads(before_); }

 private:
  int before_ = omp_get_max_threads();
};

}  // namespace modejump::test
