// A network's operator as a sparse matrix over its unknowns alone, counted x fastest.
#pragma once

#include <vector>

#include "solvers/discrete/network.hpp"
#include "solvers/linear/sparse_matrix.hpp"

namespace modejump {

struct Assembly {
  /// Of M (shift + factor B), which is symmetric.
  Assembly(const Network& network, double shift, double factor);

  /// The most bytes held while one is made.
  static double memory(const Problem& problem);

  Index row_of(Index point) const;

  std::vector<Index> points;  ///< of each row
  SparseMatrix matrix;
};

}  // namespace modejump
