// An expression of position and time as a field.
#pragma once

#include <string>

#include "io/input/expression/expression.hpp"
#include "io/input/text.hpp"
#include "solvers/problem/field.hpp"

namespace modejump::input {

/// The names of the grid's axes, and then t.
Words field_variables(const Grid& grid);

/// From an expression in the grid's `field_variables`. `label` begins messages about it.
Field expression_field(Expression expression, const Grid& grid, std::string label);

}  // namespace modejump::input
