#include "io/input/data/array_source.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/input/data/array_views.hpp"

namespace modejump::input {
namespace {

class ArraySource : public FieldSource {
 public:
  ArraySource(std::unique_ptr<StoredArray> array, std::vector<int> axes)
      : array_(std::move(array)), axes_(std::move(axes)) {}

  bool varies_along(int axis) const override {
    return std::count(axes_.begin(), axes_.end(), axis) > 0;
  }

  void fill(const Patch& patch, double /*time*/, std::span<double> values) const override {
    Shape first;
    Shape count;
    for (const int axis : axes_) {
      first.push_back(patch.box.first[axis]);
      count.push_back(patch.box.count[axis]);
    }
    array_->read(first, count, values);
  }

 private:
  std::unique_ptr<StoredArray> array_;
  std::vector<int> axes_;
};

/// A place among an array's cells: `share` of the way from one to the next.
struct Between {
  Index cell = 0;
  double share = 0;

  Index last() const { return share > 0 ? cell + 1 : cell; }
};

/// Replaces dimension `d` of a block, which starts at cell `first`, by the places. The cell after
/// the block's last is its first.
std::vector<double> interpolate(const std::vector<double>& block, Shape& count, std::size_t d,
                                Index first, std::span<const Between> places) {
  const Index inner = count_of({count.begin() + d + 1, count.end()});
  const Index line = std::exchange(count[d], std::ssize(places)) * inner;
  std::vector<double> result(count_of(count));
  double* to = result.data();
  for (Index start = 0; start < std::ssize(block); start += line) {
    for (const auto [cell, share] : places) {
      const double* low = &block[start + (cell - first) * inner];
      const double* high = (cell + 1 - first) * inner < line ? low + inner : &block[start];
      for (Index i = 0; i < inner; ++i)
        *to++ = share > 0 ? low[i] + share * (high[i] - low[i]) : low[i];
    }
  }
  return result;
}

class RefinedSource : public FieldSource {
 public:
  RefinedSource(std::shared_ptr<const FieldSource> coarse, Index refine)
      : coarse_(std::move(coarse)), refine_(refine) {}

  bool varies_along(int axis) const override { return coarse_->varies_along(axis); }

  void fill(const Patch& patch, double time, std::span<double> values) const override {
    const int rank = patch.box.rank;
    Patch part = patch;
    std::vector<std::vector<Between>> places(rank);
    for (int a = 0; a < rank; ++a) {
      const Axis& axis = patch.grid->axes[a];
      for (Index i = patch.box.first[a]; i < patch.box.first[a] + patch.box.count[a]; ++i) {
        const Index beyond = axis.centering == Centering::node ? i % refine_ : 0;
        places[a].push_back({i / refine_, static_cast<double>(beyond) / refine_});
      }
      const Index first = places[a].front().cell;
      const Index last = places[a].back().last();
      const bool wraps = axis.periodic() && last == axis.cells / refine_;
      part.box = wraps ? part.box.with(a, 0, last) : part.box.with(a, first, last + 1 - first);
    }
    std::vector<double> block(part.box.size());
    coarse_->fill(part, time, block);
    Shape count(part.box.count.rend() - rank, part.box.count.rend());
    for (int a = 0; a < rank; ++a)
      block = interpolate(block, count, rank - 1 - a, part.box.first[a], places[a]);
    std::copy(block.begin(), block.end(), values.begin());
  }

 private:
  std::shared_ptr<const FieldSource> coarse_;
  Index refine_;
};

class ResampledSource : public FieldSource {
 public:
  ResampledSource(std::unique_ptr<StoredArray> array, std::vector<int> axes, Resampling resampling)
      : array_(std::move(array)),
        shape_(array_->shape()),
        axes_(std::move(axes)),
        resampling_(resampling) {}

  bool varies_along(int axis) const override {
    const auto found = std::find(axes_.begin(), axes_.end(), axis);
    return found != axes_.end() && shape_[found - axes_.begin()] > 1;
  }

  /// In layers along the slowest axis, since the array may be far larger than the grid.
  void fill(const Patch& patch, double /*time*/, std::span<double> values) const override {
    constexpr Index values_at_once = 1 << 22;
    std::vector<std::vector<Between>> places;
    for (std::size_t d = 0; d < axes_.size(); ++d) places.push_back(locate(patch, d));
    const Index layer = patch.box.size() / std::ssize(places[0]);
    const Index most_layers = values_at_once / std::max(layer, count_of(shape_) / shape_[0]);
    std::vector<std::span<const Between>> part(places.begin(), places.end());
    for (std::span<const Between> rest = places[0]; !rest.empty();
         rest = rest.subspan(part[0].size())) {
      Index count = 1;
      while (count < std::min(std::ssize(rest), most_layers) &&
             rest[count].last() - rest[0].cell < most_layers)
        ++count;
      part[0] = rest.first(count);
      const std::vector<double> block = resample(part);
      std::copy(block.begin(), block.end(), values.begin());
      values = values.subspan(block.size());
    }
  }

 private:
  std::vector<Between> locate(const Patch& patch, std::size_t d) const {
    // A point on the edge between two cells takes the higher, however it was rounded.
    constexpr double rounding = 1e-7;
    const int a = axes_[d];
    const Axis& axis = patch.grid->axes[a];
    std::vector<Between> places;
    for (Index i = 0; i < patch.box.count[a]; ++i) {
      double place =
          (axis.coordinate(patch.box.first[a] + i) - axis.origin) / axis.size * shape_[d];
      place = resampling_ == Resampling::nearest ? std::floor(place + rounding) : place - 0.5;
      place = std::clamp(place, 0.0, shape_[d] - 1.0);
      if (std::abs(place - std::round(place)) < 1e-14 * shape_[d]) place = std::round(place);
      places.push_back({static_cast<Index>(place), place - std::floor(place)});
    }
    return places;
  }

  std::vector<double> resample(const std::vector<std::span<const Between>>& places) const {
    Shape first;
    Shape count;
    for (const auto along : places) {
      first.push_back(along.front().cell);
      count.push_back(along.back().last() + 1 - first.back());
    }
    std::vector<double> block(count_of(count));
    array_->read(first, count, block);
    // The dimensions that shrink go first, so that no stage outgrows both ends.
    for (const bool shrinks : {true, false}) {
      for (std::size_t d = 0; d < places.size(); ++d) {
        const Index stored = places[d].back().last() + 1 - first[d];
        if ((std::ssize(places[d]) < stored) == shrinks)
          block = interpolate(block, count, d, first[d], places[d]);
      }
    }
    return block;
  }

  std::unique_ptr<StoredArray> array_;
  Shape shape_;
  std::vector<int> axes_;
  Resampling resampling_;
};

}  // namespace

std::shared_ptr<const FieldSource> make_array_source(std::unique_ptr<StoredArray> array,
                                                     std::vector<int> axes) {
  return std::make_shared<ArraySource>(std::move(array), std::move(axes));
}

std::shared_ptr<const FieldSource> make_refined_source(std::shared_ptr<const FieldSource> coarse,
                                                       Index refine) {
  return refine == 1 ? coarse : std::make_shared<RefinedSource>(std::move(coarse), refine);
}

std::shared_ptr<const FieldSource> make_resampled_source(std::unique_ptr<StoredArray> array,
                                                         std::vector<int> axes,
                                                         Resampling resampling) {
  if (axes.empty()) return make_array_source(std::move(array), {});
  return std::make_shared<ResampledSource>(std::move(array), std::move(axes), resampling);
}

}  // namespace modejump::input
