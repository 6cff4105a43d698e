#include "solvers/modal/transform/transform.hpp"

#include <doctest/doctest.h>

#include <numbers>
#include <thread>

#include "solvers/modal/transform/tasks.hpp"
#include "tests/solvers/modal/fixtures.hpp"

namespace modejump::test {
namespace {

/// The defining sums, one axis after another.
std::vector<Real> direct(const Grid& grid, std::span<const double> input, Direction direction) {
  const Box box = grid.points();
  std::vector<Real> values(input.begin(), input.end());
  for (int a = 0; a < grid.rank(); ++a) {
    const AxisBasis basis(grid.axes[a]);
    const Index length = box.count[a];
    const Index stride = box.stride(a);
    std::vector<Real> sums(values.size());
    for (Index out = 0; out < length; ++out) {
      for (Index in = 0; in < length; ++in) {
        const double factor = direction == Direction::to_points
                                  ? basis.value(in, out)
                                  : basis.coefficient_of_unit(out, in);
        for (Index layer = 0; layer < box.size(); layer += stride * length) {
          for (Index i = layer; i < layer + stride; ++i) {
            sums[i + out * stride] += factor * values[i + in * stride];
          }
        }
      }
    }
    values = sums;
  }
  return values;
}

void check_against_sums(const Grid& grid) {
  std::vector<double> input = noise(grid.points().size());
  clear_known_nodes(grid, grid.points(), input);
  const auto coefficients = direct(grid, input, Direction::to_modes);
  const auto points = direct(grid, input, Direction::to_points);
  for (const Kernels* instruction_set : available_kernels()) {
    CAPTURE(instruction_set->name);
    use_kernels(*instruction_set);
    const Transform transform(grid);
    std::vector<double> values = input;
    transform.forward(values);
    CHECK(relative_error(values, coefficients) < 4e-15);
    values = input;
    transform.inverse(values);
    CHECK(relative_error(values, points) < 4e-15);
  }
}

TEST_CASE("transforms equal their sums for every wall and kind of length") {
  std::vector<Index> lengths{49,  56,  59,  61,  64,  67,  57,  81,
                             100, 105, 127, 134, 143, 169, 192, 201};
  for (Index cells = 1; cells <= 36; ++cells) lengths.push_back(cells);
  for (const Index cells : lengths) {
    CAPTURE(cells);
    for (const Axis& axis : every_axis(cells, cells % 8 == 3 || (cells >= 56 && cells <= 134))) {
      check_against_sums({{axis}});
    }
  }
}

TEST_CASE("transforms equal their sums on several axes and threads") {
  std::mt19937 generator(7);
  const std::vector<std::vector<Index>> shapes{
      {1, 1},       {2, 37},      {37, 2},
      {17, 33},     {131, 140},   {5, 7, 11},
      {21, 22, 47}, {4, 3, 9, 8}, {2, 3, 2, 3, 2, 2, 3, 2}};
  for (const auto& shape : shapes) {
    for (const int count : {1, 2, 3}) {
      const Threads threads(count);
      Grid grid;
      for (const Index cells : shape) {
        const auto axes = every_axis(cells);
        grid.axes.push_back(axes[generator() % axes.size()]);
      }
      check_against_sums(grid);
    }
  }
}

/// Too long for the whole O(n^2) sum, so a few of its terms are checked, the ends among them.
void check_long_axis(const Grid& grid, int along) {
  const Box box = grid.points();
  const Index length = box.count[along];
  std::vector<double> input = noise(box.size());
  clear_known_nodes(grid, box, input);
  const Transform transform(grid);
  const AxisBasis& basis = transform.spectrum().basis(along);
  std::vector<double> modes = input;
  transform.forward(modes);
  std::vector<double> restored = modes;
  transform.inverse(restored);
  CHECK(relative_error(restored, input) < 1e-14);
  if (grid.rank() > 1) return;
  std::vector<double> few(length);
  std::vector<Real> their_sum(length);
  for (const Index slot :
       {Index{0}, Index{1}, Index{2}, length / 3, length / 2, length - 2, length - 1}) {
    Real sum = 0;
    for (Index i = 0; i < length; ++i) {
      sum += basis.coefficient_of_unit(slot, i) * input[i];
      their_sum[i] += basis.value(slot, i) * input[slot];
    }
    CHECK(std::abs(modes[slot] - sum) * std::sqrt(length) < 1e-14);
    few[slot] = input[slot];
  }
  transform.inverse(few);
  CHECK(relative_error(few, their_sum) < 4e-15);
}

TEST_CASE("long lines, split or not, equal their sums") {
  for (const Index cells :
       {1031, 33 * 35, 1536, 4 * 19 * 21, 2 * 23 * 67, 4096, 67 * 67, 40000, 243 * 125}) {
    const Threads threads(3);
    CAPTURE(cells);
    for (const Axis& axis : every_axis(cells, cells == 1031 || cells == 1536 || cells == 40000)) {
      const Axis thin = axis_with(3, WallKind::dirichlet, WallKind::neumann, axis.centering);
      check_long_axis({{axis}}, 0);
      if (cells > 2000) continue;
      check_long_axis({{thin, axis}}, 1);
      check_long_axis({{axis, thin}}, 0);
    }
  }
}

/// Mode k of a cell-centred axis is cos(omega (j + 1/2) - theta_low), where each wall has
/// tan(theta) = beta h / (2 tan(omega / 2)), and omega cells = k pi + theta_low + theta_high.
std::vector<Real> robin_mode(const Axis& axis, Index k) {
  constexpr Real pi = std::numbers::pi_v<Real>;
  const Index n = axis.cells;
  const auto theta = [&](int side, Real surplus) {
    const Real omega = (k * pi + surplus) / n;
    return std::atan2(Real{axis.beta[side]} * axis.size / n, 2 * std::tan(omega / 2));
  };
  Real surplus = 0;
  for (Real step = pi / 2; step > 1e-20L; step /= 2) {
    if (surplus + step < theta(0, surplus + step) + theta(1, surplus + step)) surplus += step;
  }
  const Real phase = theta(0, surplus);
  std::vector<Real> mode(n);
  for (Index j = 0; j < n; ++j) {
    const Real angle = (pi * (k * (2 * j + 1) % (4 * n)) + surplus * (2 * j + 1)) / (2 * n);
    mode[j] = std::cos(angle - phase);
  }
  return mode;
}

TEST_CASE("single Robin modes transform to rounding, up to the walls") {
  for (const Index cells : {96, 1001, 20000}) {
    Axis axis = axis_with(cells, WallKind::robin, WallKind::robin, Centering::cell);
    for (const std::array<double, 2> beta : {std::array{5.0, 5.0}, {1e-6, 300.0}, {1e9, 0.1}}) {
      axis.beta = beta;
      const Transform transform({{axis}});
      for (const Index k : {Index{0}, Index{1}, Index{8}, cells / 3, cells - 9, cells - 2}) {
        CAPTURE(cells);
        CAPTURE(k);
        const std::vector<Real> mode = robin_mode(axis, k);
        std::vector<double> unit(cells);
        unit[k] = 1;
        std::vector<double> values = unit;
        transform.inverse(values);
        CHECK(relative_error(values, mode) < 4e-15);
        values.assign(mode.begin(), mode.end());
        transform.forward(values);
        CHECK(relative_error(values, unit) < 4e-15);
      }
    }
  }
}

TEST_CASE("Robin transforms equal their sums from nearly insulating to nearly fixed walls") {
  for (const Centering centering : {Centering::node, Centering::cell}) {
    Axis axis = axis_with(96, WallKind::robin, WallKind::robin, centering);
    for (const double low : {1e-14, 1.6, 40.0, 1e15}) {
      for (const double high : {0.0, 1.6, 1e5, 1e15}) {
        axis.beta = {low, high};
        check_against_sums({{axis}});
      }
    }
  }
}

TEST_CASE("every task runs once, whoever takes it") {
  for (const int count : {1, 2, 5}) {
    for (const Index tasks : {0, 1, 4, 1001}) {
      std::vector<std::atomic<int>> runs(tasks);
      share_tasks(tasks, count, [&](Index task) {
        if (task == 0) std::this_thread::yield();  // lets others take from this range
        ++runs.at(task);
      });
      CHECK(std::count(runs.begin(), runs.end(), 1) == tasks);
    }
  }
}

}  // namespace
}  // namespace modejump::test
