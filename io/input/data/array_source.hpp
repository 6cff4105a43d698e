// A stored array as a field. `axes` names the grid's axis for each dimension, the slowest first.
#pragma once

#include "io/input/data/stored_array.hpp"
#include "solvers/problem/field.hpp"

namespace modejump::input {

enum class Resampling { nearest, linear };

/// With a value for each point.
std::shared_ptr<const FieldSource> make_array_source(std::unique_ptr<StoredArray> array,
                                                     std::vector<int> axes);

/// From a source with a value for each point of a grid with `refine` times fewer cells on every
/// axis. Cells repeat, and nodes are interpolated linearly.
std::shared_ptr<const FieldSource> make_refined_source(std::shared_ptr<const FieldSource> coarse,
                                                       Index refine);

/// The array's equal cells span the grid's box. Beyond the outermost centres their values hold.
std::shared_ptr<const FieldSource> make_resampled_source(std::unique_ptr<StoredArray> array,
                                                         std::vector<int> axes,
                                                         Resampling resampling);

}  // namespace modejump::input
