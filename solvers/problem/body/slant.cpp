// A staircase has the wrong area however fine it is: 1.5 times a ball's. Weighting each face by the
// cosine to the true normal mends that. The normal is
// the gradient of the shape's indicator, smoothed by a Gaussian.
#include <algorithm>
#include <cmath>

#include "solvers/problem/body/layout.hpp"

namespace modejump {
namespace {

constexpr double smoothing = 1.5;  // the Gaussian's deviation, in cells
constexpr int reach = 5;           // a shorter one adds 0.3% to a ball's area

/// The Gaussian and its slope at the cells around a face, along one axis.
struct Kernel {
  int count = 1;
  std::array<Index, 2 * reach + 1> cells{};
  std::array<double, 2 * reach + 1> values{1};
  std::array<double, 2 * reach + 1> slopes{};
};

/// `shift` is the face's distance from the centre of `cell`, in cells.
Kernel kernel_of(const Axis& axis, Index cell, double shift) {
  Kernel kernel{0};
  for (int k = -reach; k <= reach; ++k) {
    const double distance = k - shift;
    if (std::abs(distance) > reach) continue;
    // A wall is taken for a plane of symmetry.
    const Index period = (axis.periodic() ? 1 : 2) * axis.cells;
    const Index wrapped = ((cell + k) % period + period) % period;
    kernel.cells[kernel.count] = wrapped < axis.cells ? wrapped : period - 1 - wrapped;
    kernel.values[kernel.count] = std::exp(-distance * distance / (2 * smoothing * smoothing));
    kernel.slopes[kernel.count] = distance * kernel.values[kernel.count];
    ++kernel.count;
  }
  // Cut off, the two kinds of kernel would measure one slope differently.
  double sum = 0;
  double moment = 0;
  for (int k = 0; k < kernel.count; ++k) {
    sum += kernel.values[k];
    moment += kernel.slopes[k] * kernel.slopes[k] / kernel.values[k];
  }
  for (double& value : kernel.values) value /= sum;
  for (double& slope : kernel.slopes) slope /= moment * axis.width(cell);
  return kernel;
}

}  // namespace

double RegionLayout::slant(const Point& cell, Face face) const {
  if (indicators_.empty()) return 1;
  const Grid& grid = problem_.grid;
  const Point beyond = *neighbour(grid, cell, face);
  if (std::get<Void>(problem_.regions[region(beyond) - 1].filling).staircase) return 1;
  // The later region has cut this face: with its shape, or else with its box.
  const auto found = indicators_.find(std::max(region(cell), region(beyond)));
  if (found == indicators_.end() || found->second[cell] == found->second[beyond]) return 1;

  std::array<Kernel, limits::object_axes> kernels;
  for (int a = 0; a < grid.rank(); ++a) {
    kernels[a] = kernel_of(grid.axes[a], cell[a], a == face.axis ? face.side - 0.5 : 0);
  }
  const auto& [x, y, z] = kernels;
  std::array<double, limits::object_axes> gradient{};
  for (int k = 0; k < z.count; ++k) {
    for (int j = 0; j < y.count; ++j) {
      double value = 0;
      double slope = 0;
      for (int i = 0; i < x.count; ++i) {
        const double inside = found->second[{x.cells[i], y.cells[j], z.cells[k]}];
        value += inside * x.values[i];
        slope += inside * x.slopes[i];
      }
      gradient[0] += slope * y.values[j] * z.values[k];
      gradient[1] += value * y.slopes[j] * z.values[k];
      gradient[2] += value * y.values[j] * z.slopes[k];
    }
  }
  // In a pattern as fine as the cells, smoothing leaves no direction.
  const double length = std::hypot(gradient[0], gradient[1], gradient[2]);
  if (length * grid.axes[face.axis].width(cell[face.axis]) < 1e-6) return 1;
  return std::abs(gradient[face.axis]) / length;
}

}  // namespace modejump
