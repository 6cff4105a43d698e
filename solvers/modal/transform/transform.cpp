#include "solvers/modal/transform/transform.hpp"

#include "solvers/modal/transform/sweep.hpp"
#include "solvers/modal/transform/tasks.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

/// Whether the first pass evolves the coefficients as it gathers them. That takes a layer of
/// eigenvalues, which would rival a field if the slowest axis were short.
bool fuses(const Grid& grid) {
  const int slowest = grid.rank() - 1;
  const auto is_layered = [](const Axis& axis) { return axis.layered; };
  return slowest > 0 && grid.axes[slowest].cells >= 8 &&
         std::none_of(grid.axes.begin(), grid.axes.end(), is_layered) &&
         AxisTransform::by_blocks(grid.axes[slowest], grid.lines_along(slowest));
}

/// Hands over the rows of one block along x, and the wall rows before or after it that no block
/// has.
void finish_block(SnapshotFinisher& finisher, const Sweep& sweep, Index block, Index first_row,
                  Index rows) {
  const Index first = block == 0 ? 0 : sweep.first_line(block);
  const Index end = block + 1 == sweep.size() ? rows : sweep.first_line(block + 1);
  finisher.finish_rows(first_row + first, end - first);
}

}  // namespace

void evolve_modes(const Spectrum& spectrum, const Evolution& evolution, const double* initial,
                  const double* forcing, double* out) {
  spectrum.for_each_row([&](const ModeRow& row) {
    const ModeRun modes{row.eigenvalues, row.shift, initial, forcing, row.count};
    kernels().evolve(evolution, modes.at(row.offset), out + row.offset);
  });
}

Transform::Transform(const Grid& grid)
    : spectrum_(grid),
      slowest_(grid.rank() - 1),
      slab_(grid.slab()),
      pencil_(ranks::share(grid.points(), std::max(0, slowest_ - 1))),
      unknowns_(grid.unknowns()) {
  for (int a = 0; a <= slowest_; ++a) axes_.push_back(plan_axis(a));
  const Box& modes = spectrum_.modes();
  if (ranks::count() > 1) exchange_ = Array(pencil_.size());
  if (!fuses(grid)) return;

  layer_eigenvalues_ = {0};
  for (int a = 0; a < slowest_; ++a) {
    std::vector<double> wider;
    wider.reserve(modes.stride(a + 1));
    for (Index slot = modes.first[a]; slot < modes.first[a] + modes.count[a]; ++slot) {
      const double own = spectrum_.basis(a).eigenvalue(slot);
      for (const double faster : layer_eigenvalues_) wider.push_back(own + faster);
    }
    layer_eigenvalues_ = std::move(wider);
  }
}

std::shared_ptr<AxisTransform> Transform::plan_axis(int axis) const {
  const AxisBasis& basis = spectrum_.basis(axis);
  const Index lines = spectrum_.grid().lines_along(axis);
  if (basis.trig_sum() && AxisTransform::by_blocks(basis.axis(), lines)) {
    for (int a = 0; a < axis; ++a) {
      if (axes_[a]->by_blocks() && spectrum_.basis(a).trig_sum() == basis.trig_sum())
        return axes_[a];
    }
  }
  return std::make_shared<AxisTransform>(basis, lines);
}

double Transform::memory(const Grid& grid, int ranks) {
  const Box modes = ranks::share(grid.points(), std::max(0, grid.rank() - 2), 0, ranks);
  const Index layer = fuses(grid) ? modes.stride(grid.rank() - 1) : 0;
  double bytes = sizeof(double) * (layer + (ranks > 1 ? modes.size() : 0));
  for (int a = 0; a < grid.rank(); ++a) {
    bytes += sizeof(double) * std::min(grid.axes[a].points(), AxisBasis::longest_tabulated) +
             AxisTransform::memory(grid.axes[a], grid.lines_along(a), omp_get_max_threads());
  }
  return bytes;
}

void Transform::reserve_blocks() const {
  for (const auto& axis : axes_) blocks_.reserve(axis->plan(Direction::to_points));
}

void Transform::run_axis(int axis, Direction direction, const Box& box, const Box& unknowns,
                         double* data, SnapshotFinisher* finisher) const {
  AxisTransform& transform = *axes_[axis];
  if (axis != 0) finisher = nullptr;
  const Index first_row = finisher != nullptr ? slab_.offset(box.first) / slab_.count[0] : 0;
  const Sweep sweep(box, unknowns, axis);
  if (transform.by_blocks() && sweep.size() > 0) {
    run_tasks(sweep.size(), box.size(), [&](Index block) {
      kernels().transform(transform.plan(direction), sweep.lines(data, block), blocks_.mine());
      if (finisher != nullptr) finish_block(*finisher, sweep, block, first_row, box.rows());
    });
    return;
  }
  const Box starts = box.within(unknowns).with(axis, 0, 1);
  const Index lines = spectrum_.grid().axes[axis].layered ? 0 : starts.size();
  for (Index line = 0; line < lines; ++line) {
    transform.run_line(direction, data + box.offset(starts.point(line)), box.stride(axis));
  }
  if (finisher != nullptr) finisher->finish_rows(first_row, box.rows());
}

/// Both passes over one x-y plane, while it is in this thread's cache.
void Transform::run_plane(Direction direction, Index plane, double* values,
                          SnapshotFinisher* finisher) const {
  Box box = slab_;
  box.rank = 2;
  double* data = values + plane * box.size();
  for (const int pass : {0, 1}) {
    const int axis = direction == Direction::to_modes ? pass : 1 - pass;
    const Sweep sweep(box, unknowns_, axis);
    for (Index block = 0; block < sweep.size(); ++block) {
      kernels().transform(axes_[axis]->plan(direction), sweep.lines(data, block), blocks_.mine());
      if (finisher != nullptr && axis == 0) {
        finish_block(*finisher, sweep, block, plane * box.rows(), box.rows());
      }
    }
  }
}

/// Every axis but the slowest, on some layers of the slab.
void Transform::run_faster_axes(Direction direction, const Box& part, double* values,
                                SnapshotFinisher* finisher) const {
  if (part.size() == 0) return;
  const Index first = slab_.offset(part.first);
  const Index planes = slowest_ >= 2 ? part.size() / part.stride(2) : 0;
  const bool by_planes =
      planes >= 8 * omp_get_max_threads() && axes_[0]->by_blocks() && axes_[1]->by_blocks();
  for (int pass = 0; pass < slowest_; ++pass) {
    const int axis = direction == Direction::to_modes ? pass : slowest_ - 1 - pass;
    if (!by_planes || axis > 1) {
      run_axis(axis, direction, part, unknowns_, values + first, finisher);
    } else if (axis == 0) {
      run_tasks(planes, part.size(), [&](Index plane) {
        run_plane(direction, first / part.stride(2) + plane, values, finisher);
      });
    }
  }
}

double* Transform::staging(std::span<double> values) const {
  return exchange_.absent() || keeps_slabs() ? values.data() : exchange_.data();
}

void Transform::forward(std::span<double> values) const {
  const Grid& grid = spectrum_.grid();
  const Box& modes = spectrum_.modes();
  reserve_blocks();
  run_faster_axes(Direction::to_modes, slab_, values.data(), nullptr);
  if (exchange_.absent()) {
    run_axis(slowest_, Direction::to_modes, pencil_, unknowns_, values.data(), nullptr);
  } else {
    ranks::reshare(grid.points(), slowest_, values.data(), slowest_ - 1, exchange_.data());
    run_axis(slowest_, Direction::to_modes, pencil_, unknowns_, exchange_.data(), nullptr);
    if (keeps_slabs()) {
      ranks::reshare(grid.points(), slowest_ - 1, exchange_.data(), slowest_, values.data());
    } else {
      std::copy_n(exchange_.data(), modes.size(), values.data());
    }
  }
  clear_known_nodes(grid, modes, values);
}

void Transform::inverse(std::span<double> coefficients) const {
  if (!keeps_slabs()) std::copy_n(coefficients.data(), exchange_.size(), exchange_.data());
  synthesise_staged(coefficients, nullptr);
  clear_known_nodes(spectrum_.grid(), slab_, coefficients);
}

void Transform::forward_face(int axis, std::span<double> values) const {
  const Box face = spectrum_.grid().points().with(axis, 0, 1);
  reserve_blocks();
  for (int a = 0; a <= slowest_; ++a) {
    if (a == axis) continue;
    run_axis(a, Direction::to_modes, face, unknowns_.with(axis, 0, 1), values.data(), nullptr);
  }
}

void Transform::synthesise_staged(std::span<double> values, SnapshotFinisher* finisher) const {
  reserve_blocks();
  double* pencil = exchange_.absent() ? values.data() : exchange_.data();
  if (!exchange_.absent() && keeps_slabs()) {
    ranks::reshare(spectrum_.grid().points(), slowest_, values.data(), slowest_ - 1, pencil);
  }
  run_axis(slowest_, Direction::to_points, pencil_, unknowns_, pencil, finisher);
  finish_synthesis(values, finisher);
}

void Transform::synthesise(const Evolution& evolution, const double* initial, const double* forcing,
                           std::span<double> values, SnapshotFinisher& finisher) const {
  if (!fuses(spectrum_.grid())) {
    evolve_modes(spectrum_, evolution, initial, forcing, staging(values));
    return synthesise_staged(values, &finisher);
  }
  reserve_blocks();
  const Sweep sweep(spectrum_.modes(), unknowns_, slowest_);
  run_tasks(sweep.size(), spectrum_.modes().size(), [&](Index block) {
    const Index first = sweep.first_line(block);
    const Lines lines = sweep.lines(staging(values), block);
    const ModeRun modes{&layer_eigenvalues_[first], 0, initial, forcing, lines.count};
    kernels().evolve_and_transform(
        evolution, modes.at(first), spectrum_.basis(slowest_).eigenvalues().data(),
        axes_[slowest_]->plan(Direction::to_points), lines, blocks_.mine());
  });
  finish_synthesis(values, &finisher);
}

void Transform::finish_synthesis(std::span<double> values, SnapshotFinisher* finisher) const {
  const auto transform = [&](const Box& part) {
    run_faster_axes(Direction::to_points, part, values.data(), finisher);
  };
  if (exchange_.absent()) return transform(slab_);
  ranks::reshare(spectrum_.grid().points(), slowest_ - 1, exchange_.data(), slowest_, values.data(),
                 transform);
}

}  // namespace modejump
