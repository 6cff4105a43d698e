#include "solvers/problem/body/region_statistics.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/problem/ranks.hpp"
#include "solvers/problem/threads.hpp"

namespace modejump {
namespace {

struct Tally {
  double minimum = HUGE_VAL;
  double maximum = -HUGE_VAL;
  double sum = 0;
  double volume = 0;

  void add(const Tally& part, double measure) {
    minimum = std::min(minimum, part.minimum);
    maximum = std::max(maximum, part.maximum);
    sum += measure * part.sum;
    volume += measure * part.volume;
  }
};

/// Takes one row of points at a time, in runs of cells that have one region.
class RegionTallies {
 public:
  explicit RegionTallies(const BodyShape& shape)
      : shape_(&shape), axis_(&shape.grid().axes[0]), slab_(shape.grid().slab()) {}

  void add_row(const Point& start, const double* row, std::vector<Tally>& tallies) const {
    const RegionLayout& layout = shape_->layout();
    const Index offset = shape_->grid().points().offset(start);
    const bool varies = layout.regions().varies_along(0);
    const Tally whole = varies ? Tally{} : along(0, axis_->cells, row, offset);
    ControlVolume(shape_->grid(), start).for_each_section(0, 0, [&](Point cell, double measure) {
      if (!varies) return tallies[layout.region(cell)].add(whole, measure);
      while (cell[0] < axis_->cells) {
        const Index first = cell[0];
        const int region = layout.region(cell);
        while (cell[0] < axis_->cells && layout.region(cell) == region) ++cell[0];
        tallies[region].add(along(first, cell[0], row, offset), measure);
      }
    });
  }

 private:
  /// Over the cells from `first` to before `end`, of a row at `offset` among the grid's points.
  Tally along(Index first, Index end, const double* row, Index offset) const {
    const Axis& axis = *axis_;
    const bool on_nodes = axis.centering == Centering::node;
    Tally tally;
    const auto take = [&](Index i, double measure) {
      i -= slab_.first[0];
      if (i < 0 || i >= slab_.count[0] || !shape_->contains(offset + i)) return;
      tally.add({row[i], row[i], row[i], 1}, measure);
    };
    const double spacing = axis.spacing();
    const bool uniform = axis.uniform();
    if (on_nodes) {
      take(first, axis.measure(axis.edge(first), axis.width(first) / 2));
      take(end % axis.points(), axis.measure(axis.centre(end - 1), axis.width(end - 1) / 2));
    }
    for (Index i = first + (on_nodes ? 1 : 0); i < end; ++i)
      take(i, uniform ? spacing : spacing * axis.weight(i));
    return tally;
  }

  const BodyShape* shape_;
  const Axis* axis_;
  Box slab_;
};

}  // namespace

std::vector<Statistics> region_statistics(const Body& body, std::span<const double> u) {
  const BodyShape& shape = body.shape();
  const Box slab = shape.grid().slab();
  const RegionTallies rows(shape);
  const std::size_t regions = body.problem().regions.size() + 1;
  // A fixed number of batches keeps the sums short, and the same on any number of threads.
  const Index batches = std::min<Index>(slab.rows(), 64);
  std::vector<std::vector<Tally>> tallies(batches, std::vector<Tally>(regions));
#pragma omp parallel for if (threads_pay(slab.size()))
  for (Index batch = 0; batch < batches; ++batch) {
    for (Index row = slab.rows() * batch / batches; row < slab.rows() * (batch + 1) / batches;
         ++row)
      rows.add_row(slab.point(row * slab.count[0]), &u[row * slab.count[0]], tallies[batch]);
  }
  std::vector<double> extremes;
  std::vector<double> sums;
  for (std::size_t r = 0; r < regions; ++r) {
    Tally total;
    for (const std::vector<Tally>& batch : tallies) total.add(batch[r], 1);
    extremes.insert(extremes.end(), {-total.minimum, total.maximum});
    sums.insert(sums.end(), {total.sum, total.volume});
  }
  ranks::reduce(extremes, ranks::Reduction::maximum);
  ranks::reduce(sums, ranks::Reduction::sum);
  std::vector<Statistics> statistics(regions, {NAN, NAN, NAN});
  for (std::size_t r = 0; r < regions; ++r) {
    if (sums[2 * r + 1] == 0 || shape.layout().material(static_cast<int>(r)) == nullptr) continue;
    const double minimum = -extremes[2 * r];
    const double maximum = extremes[2 * r + 1];
    statistics[r] = {minimum, maximum, std::clamp(sums[2 * r] / sums[2 * r + 1], minimum, maximum)};
  }
  return statistics;
}

}  // namespace modejump
