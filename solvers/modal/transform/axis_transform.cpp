#include "solvers/modal/transform/axis_transform.hpp"

#include "solvers/modal/kernels/kernels.hpp"
#include "solvers/modal/transform/gridding.hpp"
#include "solvers/modal/transform/robin_sum.hpp"
#include "solvers/problem/threads.hpp"

namespace modejump {
namespace {

void scale(Port& port, double factor) {
  port.factor = {port.factor.re * factor, port.factor.im * factor};
}

/// A sweep solves on the same grid again and again, and on a small one planning rivals the solve.
LinePlan remembered_plan(const TrigSum& sum) {
  constexpr Index longest = 512;
  constexpr std::size_t most = 4;
  if (sum.cells > longest) return plan_line(sum);
  thread_local std::vector<std::pair<TrigSum, LinePlan>> latest;
  for (const auto& [known, plan] : latest) {
    if (known == sum) return plan;
  }
  if (latest.size() == most) latest.erase(latest.begin());
  return latest.emplace_back(sum, plan_line(sum)).second;
}

/// Bytes for the plans of sums on this many cells, and for each thread's block.
double block_memory(Index cells, int threads) {
  return sizeof(double) * (cells + 1.0) * (is_convolved(cells) ? 8 : 2) *
         (kernels().lines * threads + 16);
}

/// Likewise for a sum on one long line.
double long_memory(const TrigSum& sum, int threads) {
  const double line = sizeof(double) * sum.size();
  if (const auto part = longest_part(sum)) {
    return 1.2 * line + (sum.wave == Wave::periodic ? 2 : 1) * block_memory(*part, threads);
  }
  return line * (is_convolved(sum.cells) ? 24 : 8);  // FFTW's tables and buffers
}

/// Whether the modes are applied as a matrix.
bool is_dense(const Axis& axis) {
  return has_own_modes(axis) || (!trig_sum_of(axis) && axis.cells <= longest_dense_robin_axis);
}

}  // namespace

bool AxisTransform::by_blocks(const Axis& axis, Index lines) {
  if (axis.layered) return false;
  return is_dense(axis) || axis.cells <= (lines < 8 ? 1 << 10 : AxisBasis::longest_tabulated);
}

double AxisTransform::memory(const Axis& axis, Index lines, int threads) {
  if (axis.layered) return 0;
  const bool blocks = by_blocks(axis, lines);
  if (const auto sum = trig_sum_of(axis)) {
    return blocks ? block_memory(axis.cells, threads) : long_memory(*sum, threads);
  }
  const double line = sizeof(double) * axis.points();
  if (is_dense(axis)) {
    return line * (axis.points() + 2 * kernels().lines * threads) +
           (has_own_modes(axis) ? ladder_modes_workspace(axis) : 0);
  }
  const Index period = Gridding::period_of(axis);
  const double circle = sizeof(double) * period;
  const double modes = RobinModes::memory(axis) + line;
  if (!blocks) return modes + circle + long_memory({Wave::periodic, period}, threads);
  constexpr double tables = 7 * Gridding::window;  // the weights for both directions, and the ports
  return modes + tables * line + (line + circle) * kernels().lines * threads;
}

AxisTransform::AxisTransform(const AxisBasis& basis, Index lines)
    : basis_(&basis), by_blocks_(by_blocks(basis.axis(), lines)) {
  if (by_blocks_) plan_blocks();
}

void AxisTransform::plan_blocks() {
  const Axis& axis = basis_->axis();
  const Index first = axis.first_unknown();
  auto& [to_modes, to_points] = plans_;
  if (has_own_modes(axis)) {
    to_points = plan_dense_line(basis_->own_modes(), axis.unknowns(), axis.unknowns());
  } else if (is_dense(axis)) {
    matrix_ = basis_->tabulate(axis.unknowns());
    to_points = plan_dense_line(matrix_.data() + first, axis.unknowns(), axis.points());
  } else if (const auto& sum = basis_->trig_sum()) {
    to_points = remembered_plan(*sum);
  } else {
    to_points = plan_line(*basis_->robin_modes());
  }
  to_modes = to_points.transposed();
  for (Index i = 0; i < axis.unknowns(); ++i) {
    scale(to_modes.inputs[i], axis.weight(first + i));
    scale(to_modes.outputs[i], 1 / basis_->norm(first + i));
  }
  for (LinePlan& plan : plans_) plan.pad(axis.points(), first, first);
}

void AxisTransform::run_line(Direction direction, double* line, Index stride) {
  const Axis& axis = basis_->axis();
  const bool to_modes = direction == Direction::to_modes;
  const auto& sum = basis_->trig_sum();
  if (!long_sum_ || direction != long_direction_) {
    long_sum_.reset();
    long_sum_ =
        sum ? plan_long_sum(*sum, to_modes) : plan_long_sum(*basis_->robin_modes(), to_modes);
    long_direction_ = direction;
  }

  const Index first = axis.first_unknown();
  const Index size = axis.unknowns();
  const Line values{line + first * stride, stride};
  // Only the two end points have another weight than the rest, and in a trigonometric sum only the
  // two end modes another norm.
  const Index last = size - 1;
  if (to_modes) {
    for (const Index i : {Index{0}, last}) values[i] *= axis.weight(first + i);
  }
  long_sum_->run(values);
  if (to_modes) {
    const double norm = basis_->norm(first + 1);
#pragma omp parallel for if (threads_pay(size))
    for (Index i = 1; i < last; ++i) values[i] /= sum ? norm : basis_->norm(first + i);
    for (const Index i : {Index{0}, last}) values[i] /= basis_->norm(first + i);
  }
}

}  // namespace modejump
