// Lattices of cells that are hard for multigrid, for its tests and its benchmark.
#pragma once

#include <functional>
#include <string>

#include "solvers/linear/lattice.hpp"
#include "solvers/linear/vector.hpp"

namespace modejump::testing {

/// A unit box of cells, held at 0 and 1 on its x walls.
struct CellBody {
  std::string name;
  std::vector<Index> counts;
  /// At a cell's centre; 0 makes a void.
  std::function<double(double x, double y, double z)> conductivity = [](double, double, double) {
    return 1.0;
  };
  std::array<double, 3> sizes{1, 1, 1};
  std::array<double, 3> ratios{1, 1, 1};  ///< of the last cell's width to the first one's
  std::array<bool, 3> periodic{};
  double wall = 1;  ///< multiplies the leaks to the x walls

  Lattice lattice() const;
  /// The heat from the wall at 1.
  static Vector wall_heat(const Lattice& lattice);
};

/// Blobs of this conductivity in a matrix of 1.
CellBody blobs(Index cells, double contrast);
/// Grains a few cells wide, of which this share conducts. Many are sealed off.
CellBody porous(Index cells, double share);
/// Contrasts up to 1e8, thin layers, graded cells and pores.
std::vector<CellBody> hard_bodies(Index cells);

}  // namespace modejump::testing
