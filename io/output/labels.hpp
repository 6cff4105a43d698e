// The arrays of a result that tell what is where: the body and its regions, at points and in cells.
#pragma once

#include <vector>

#include "io/output/sink.hpp"
#include "solvers/problem/body/body.hpp"

namespace modejump {

struct Labels {
  enum class Kind { mask, region };

  Kind kind = Kind::mask;
  /// Nodes lie between cells, so they cannot show a thin layer or a thin void; cells do.
  bool of_cells = false;
  Element type = Element::uint8;

  /// Those that the problem's result has.
  static std::vector<Labels> of(const Problem& problem);

  std::string path() const;
  Box box(const Grid& grid) const { return of_cells ? grid.cells() : grid.points(); }
  /// Declares and writes them, a few layers at a time. Returns the variable.
  Variable write(Sink& sink, const BodyShape& shape) const;
};

bool has_void(const Problem& problem);

/// Calls `visit(part)` for runs of layers of the slowest axis, of about a million values.
template <class Visit>
void for_each_run_of_layers(const Box& box, Visit visit) {
  const int slowest = box.rank - 1;
  const Index layers = std::max<Index>(1, (Index{1} << 20) / box.stride(slowest));
  for (Index first = 0; first < box.count[slowest]; first += layers)
    visit(box.with(slowest, first, std::min(layers, box.count[slowest] - first)));
}

/// The values for the axes from the slowest to x.
inline Extents slowest_first(const Point& values, int rank) {
  return {values.rend() - rank, values.rend()};
}

}  // namespace modejump
