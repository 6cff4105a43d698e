// Evaluation of formulas, by muParser.
#pragma once

#include <memory>

#include "io/input/expression/formula.hpp"
#include "solvers/problem/field.hpp"

namespace modejump::input {

/// The value of a formula that uses neither coordinates nor time.
double evaluate(const Formula& formula);

std::shared_ptr<const FieldSource> make_expression_source(Formula formula);

}  // namespace modejump::input
