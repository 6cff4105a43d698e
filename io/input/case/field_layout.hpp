// How the dimensions of a stored array lie along the grid's axes.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "io/input/case/entry.hpp"
#include "io/input/data/stored_array.hpp"
#include "solvers/problem/grid.hpp"

namespace modejump::input {

/// The axes of a field on the grid or on one face, the slowest first.
struct FieldLayout {
  /// Axes of one point are left out, unless `with_single_points`.
  FieldLayout(const Grid& grid, std::optional<Face> face, bool with_single_points = false);

  std::vector<int> axes;
  Words names;
  Shape shape;
};

/// An array with a dimension for each of the axes, rising along it.
struct FittedArray {
  std::unique_ptr<StoredArray> array;
  std::vector<int> axes;
  std::optional<double> time;  ///< of the snapshot, if the array is from an earlier result
  Index refine = 1;            ///< how many times finer the grid is than the array
};

/// Follows the entry's `index`. Refuses a shape that is not the grid's, before or after
/// refinement, unless the entry has `resample`. Reads none of the values.
FittedArray fit_to_grid(const Entry& entry, std::unique_ptr<StoredArray> array, const Grid& grid,
                        std::optional<Face> face);

}  // namespace modejump::input
