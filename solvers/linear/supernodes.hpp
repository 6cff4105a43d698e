// Substitution in a supernodal Cholesky factor for many right sides at once. One right side waits
// for the factor to come from memory, and a panel of them takes hardly longer.
#pragma once

#include <span>

#include "solvers/linear/vector.hpp"
#include "solvers/problem/array.hpp"

namespace modejump {

/// Columns of L that share their rows, the first of which are the columns' own.
struct Supernode {
  Index width = 0;
  Index height = 0;
  const Index* rows = nullptr;
  double* values = nullptr;  ///< dense, column by column
};

/// Replaces each right side by its solution, which does not depend on the others or on the number
/// of threads. `order` gives the unknown of each row of L. `room` is kept for the next call.
void substitute_each(std::span<const Supernode> factor, std::span<const Index> order,
                     std::span<Vector> vectors, Array& room);

}  // namespace modejump
