#include "solvers/modal/transform/axis_transform.hpp"

#include "solvers/modal/kernels/kernels.hpp"

namespace modejump {
namespace {

void scale(Port& port, double factor) {
  port.factor = {port.factor.re * factor, port.factor.im * factor};
}

/// Bytes for the plans of sums on this many cells, and for each thread's block.
double block_memory(Index cells, int threads) {
  return sizeof(double) * (cells + 1.0) * (is_convolved(cells) ? 8 : 2) *
         (kernels().lines * threads + 16);
}

}  // namespace

bool AxisTransform::by_blocks(const Axis& axis, Index lines) {
  return !trig_sum_of(axis) || axis.cells <= (lines < 8 ? 1 << 10 : AxisBasis::longest_tabulated);
}

double AxisTransform::memory(const Axis& axis, Index lines, int threads) {
  const auto sum = trig_sum_of(axis);
  const double line = sizeof(double) * axis.points();
  if (!sum) return line * (axis.points() + 2 * kernels().lines * threads);
  if (by_blocks(axis, lines)) return block_memory(axis.cells, threads);
  if (const auto part = longest_part(*sum)) {
    return 1.2 * line + (axis.periodic() ? 2 : 1) * block_memory(*part, threads);
  }
  return line * (is_convolved(axis.cells) ? 24 : 8);  // FFTW's tables and buffers
}

AxisTransform::AxisTransform(const AxisBasis& basis, Index lines)
    : basis_(&basis), by_blocks_(by_blocks(basis.axis(), lines)) {
  if (by_blocks_) plan_blocks();
}

void AxisTransform::plan_blocks() {
  const Axis& axis = basis_->axis();
  const Index first = axis.first_unknown();
  auto& [to_modes, to_points] = plans_;
  if (basis_->trig_sum()) {
    to_points = plan_line(*basis_->trig_sum());
  } else {
    matrix_ = basis_->tabulate(axis.unknowns());
    to_points = plan_dense_line(matrix_.data() + first, axis.unknowns(), axis.points());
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
  if (!long_sum_ || direction != long_direction_) {
    long_sum_.reset();
    long_sum_ = plan_long_sum(*basis_->trig_sum(), to_modes);
    long_direction_ = direction;
  }

  const Index first = axis.first_unknown();
  const Index size = axis.unknowns();
  const Line values{line + first * stride, stride};
  // Only the two end points have another weight than the rest, and the two end modes another norm.
  const Index last = size - 1;
  if (to_modes) {
    for (const Index i : {Index{0}, last}) values[i] *= axis.weight(first + i);
  }
  long_sum_->run(values);
  if (to_modes) {
    const double norm = basis_->norm(first + 1);
#pragma omp parallel for if (size >= parallel_threshold)
    for (Index i = 1; i < last; ++i) values[i] /= norm;
    for (const Index i : {Index{0}, last}) values[i] /= basis_->norm(first + i);
  }
}

}  // namespace modejump
