// Evaluates an expression over vectors of its variables, one operation at a time on a block of
// points that stays in cache. What depends only on uniform variables is computed once a block.
#pragma once

#include <span>
#include <vector>

#include "io/input/expression/expression.hpp"
#include "solvers/problem/array.hpp"

namespace modejump::input {

/// One for each thread. It allocates only when it is made, and never throws afterwards.
class Evaluator {
 public:
  static constexpr Index block_size = 512;

  /// The expression must outlive this.
  explicit Evaluator(const Expression& expression);

  /// `variables` are in the parser's order; those that the expression does not use are not read.
  /// `results` has any length, and may be the vector of a variable.
  void evaluate(std::span<const Operand> variables, std::span<double> results);

  /// The same for at most one block, keeping the branches in which no variable has `changed` since
  /// the last call. With another length, every variable that is not uniform has changed.
  void update(std::span<const Operand> variables, VariableSet changed, std::span<double> results);

 private:
  const Expression* expression_;
  Array storage_;
  std::vector<double*> blocks_;  ///< where each operation writes
  std::vector<Operand> values_;  ///< of each node
};

}  // namespace modejump::input
