// An expression of position and time as a field.
#pragma once

#include <memory>

#include "io/input/expression/expression.hpp"
#include "io/input/text.hpp"
#include "solvers/problem/field.hpp"

namespace modejump::input {

/// The names of the grid's axes, and then t.
Words field_variables(const Grid& grid);

/// From an expression in the `field_variables` of a grid with `rank` axes.
std::shared_ptr<const FieldSource> make_expression_source(Expression expression, int rank);

}  // namespace modejump::input
