// The way to the points and back with the slowest axis last, a tile of its lines at a time.
#include "solvers/modal/transform/tasks.hpp"
#include "solvers/modal/transform/transform.hpp"

namespace modejump {

Index Transform::tile_width() const {
  constexpr Index cached = 1 << 16;
  const Index lines = kernels().lines;
  return std::min(widest_tile, cached / slab_.count[slowest_] / lines * lines);
}

bool Transform::has_tiles() const {
  constexpr Index large = 1 << 20;
  return slowest_ > 0 && exchange_.absent() && axes_[slowest_]->by_blocks() &&
         slab_.size() >= large && tile_width() >= 64;
}

void Transform::visit_tiles(std::span<double> coefficients, bool returns,
                            const std::function<void(Index, std::span<double>)>& visit) const {
  const Index layer = slab_.stride(slowest_);
  const Index layers = slab_.count[slowest_];
  const Index width = tile_width();
  const Index stride = width + 8;  // keeps the rows out of each other's cache sets
  const Box inner = unknowns_.with(slowest_, 0, 1);
  reserve_blocks();
  tiles_.reserve(stride * layers);
  run_faster_axes(Direction::to_points, slab_, coefficients.data(), nullptr);
  run_tasks((layer + width - 1) / width, slab_.size(), [&](Index task) {
    const Index first = task * width;
    const Index count = std::min(width, layer - first);
    double* tile = tiles_.mine();
    const auto clear_known_lines = [&] {
      Point point = slab_.point(first);
      for (Index i = 0; i < count; ++i) {
        for (Index k = inner.contains(point) ? layers : 0; k < layers; ++k)
          tile[k * stride + i] = 0;
        if (++point[0] == slab_.count[0]) slab_.next_row(point);
      }
    };
    const auto transform = [&](Direction direction) {
      for (Index i = 0; i < count; i += kernels().lines) {
        const Lines lines{tile + i, stride, 1, std::min(kernels().lines, count - i)};
        kernels().transform(axes_[slowest_]->plan(direction), lines, blocks_.mine());
      }
    };
    for (Index k = 0; k < layers; ++k)
      std::copy_n(&coefficients[k * layer + first], count, tile + k * stride);
    transform(Direction::to_points);
    clear_known_lines();
    for (Index k = 0; k < layers; ++k)
      visit(k * layer + first, std::span(tile + k * stride, count));
    if (!returns) return;
    clear_known_lines();
    transform(Direction::to_modes);
    for (Index k = 0; k < layers; ++k)
      std::copy_n(tile + k * stride, count, &coefficients[k * layer + first]);
  });
  if (!returns) return;
  run_faster_axes(Direction::to_modes, slab_, coefficients.data(), nullptr);
  clear_known_nodes(spectrum_.grid(), slab_, coefficients);
}

}  // namespace modejump
