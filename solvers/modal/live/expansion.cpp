#include "solvers/modal/live/expansion.hpp"

#include <cmath>

#include "solvers/modal/kernels/kernels.hpp"
#include "solvers/modal/live/live_modes.hpp"
#include "solvers/modal/transform/tasks.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

constexpr Index largest_array = 1 << 20;
constexpr Index most_rows = 64;

}  // namespace

Expansion::Expansion(const Spectrum& spectrum)
    : spectrum_(&spectrum), slab_(spectrum.grid().slab()), tables_(slab_.rank) {}

double Expansion::memory(const Grid& grid) {
  Index doubles = 2 * std::min(largest_array, grid.points().size());
  for (const Axis& axis : grid.axes) {
    doubles += std::min(largest_array, LiveModes::most * axis.points());
  }
  return sizeof(double) * static_cast<double>(doubles);
}

Index Expansion::tabulated(int axis) const {
  return tables_[axis].size() / spectrum_->grid().axes[axis].points();
}

bool Expansion::pays(const Box& box) const {
  // Costs are in multiply-adds per point, fitted to measurements. Every rank must decide alike, so
  // they are those of the first rank's slab, which is the largest.
  constexpr double sine = 400;
  const Box slab = ranks::share(spectrum_->grid().points(), box.rank - 1, 0);
  double full = 30;
  double live = 10;
  Box partial = box;
  for (int a = box.rank - 1; a >= 0; --a) {
    const AxisBasis& basis = spectrum_->basis(a);
    const Index points = basis.axis().points();
    const double robin = std::min<double>(points, 10 * std::log2(points));
    full += basis.trig_sum() ? 3.5 * std::log2(points) : basis.robin_modes() ? robin : points;
    partial.count[a] = slab.count[a];
    const double table = box.count[a] > tabulated(a) ? sine * points : 0;
    live += box.count[a] * (partial.size() + table) / slab.size();
    if (box.count[a] * points > largest_array || (a >= 2 && partial.size() > largest_array)) {
      return false;
    }
  }
  return live < full;
}

/// `partial` has points along the axes after `axis`, and the box's modes along the others.
std::vector<double> Expansion::expand_slow_axis(int axis, const Box& box,
                                                const std::vector<double>& partial) {
  const Index inner = box.stride(axis);
  const Index modes = box.count[axis];
  const Index points = slab_.count[axis];
  const Index layers = std::ssize(partial) / (inner * modes);
  std::vector<double> wider(layers * points * inner);
#pragma omp parallel for collapse(2) if (threads_pay(std::ssize(wider)))
  for (Index layer = 0; layer < layers; ++layer) {
    for (Index first = 0; first < points; first += 8) {
      kernels().multiply({std::min<Index>(8, points - first), modes, inner,
                          tables_[axis].data() + slab_.first[axis] + first, 1,
                          spectrum_->grid().axes[axis].points(), &partial[layer * modes * inner],
                          inner, nullptr, &wider[(layer * points + first) * inner], inner});
    }
  }
  return wider;
}

void Expansion::run(const Box& box, std::vector<double> coefficients, const double* addend,
                    std::span<double> values, SnapshotFinisher& finisher) {
  for (int a = 0; a < box.rank; ++a) {
    if (box.count[a] > tabulated(a)) tables_[a] = spectrum_->basis(a).tabulate(box.count[a]);
  }
  if (slab_.size() == 0) return;
  for (int a = box.rank - 1; a >= 2; --a) coefficients = expand_slow_axis(a, box, coefficients);

  // The last two axes go a few rows at a time, so that nothing but the snapshot is large.
  const Index length = slab_.count[0];
  const Index height = slab_.count[1];
  const Index planes = slab_.size() / (length * height);
  const Index batch = std::clamp<Index>(4096 / length * 4, 4, most_rows);
  const Index modes = box.count[0];
  const Index batches = (height + batch - 1) / batch;
  run_tasks(planes * batches, slab_.size(), [&](Index task) {
    const Index plane = task / batches;
    const Index first = task % batches * batch;
    const Index rows = std::min(batch, height - first);
    const Index row = plane * height + first;
    std::array<double, most_rows * LiveModes::most> along_x;
    kernels().multiply({rows, box.count[1], modes, tables_[1].data() + slab_.first[1] + first, 1,
                        spectrum_->grid().axes[1].points(), &coefficients[plane * box.stride(2)],
                        modes, nullptr, along_x.data(), modes});
    kernels().multiply({rows, modes, length, along_x.data(), modes, 1, tables_[0].data(), length,
                        addend == nullptr ? nullptr : addend + row * length, &values[row * length],
                        length});
    finisher.finish_rows(row, rows);
  });
}

}  // namespace modejump
