// The operators and functions of expressions, each as a loop over a vector of points.
#pragma once

#include <array>
#include <span>
#include <string_view>

#include "solvers/problem/box.hpp"
#include "solvers/problem/point_function.hpp"

namespace modejump::input {

struct Operation {
  /// A function's name, or an operator's symbol. "-a" negates, and "?" chooses.
  std::string_view name;
  int arity = 1;
  /// `results` may be the vector of an operand.
  void (*apply)(const Operand* operands, double* results, Index count) = nullptr;
  /// The derivatives by the operands a and b, as expressions; empty where they are zero.
  std::array<std::string_view, 2> partials;
};

std::span<const Operation> operations();
/// Null if there is none of this name.
const Operation* find_operation(std::string_view name);

}  // namespace modejump::input
