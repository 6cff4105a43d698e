// An expression in the solution as a function of it.
#pragma once

#include <memory>
#include <string>

#include "io/input/expression/parser.hpp"
#include "solvers/problem/grid.hpp"
#include "solvers/problem/point_function.hpp"

namespace modejump::input {

/// The text may use the grid's axes, t, and the arguments from u up to but not including `end`.
/// Throws InputError with the cause and the remedy.
std::shared_ptr<const PointFunction> parse_function(std::string text, const Grid& grid, int end,
                                                    Parameters& parameters);

}  // namespace modejump::input
