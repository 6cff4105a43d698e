// The numerical part of a sparse Cholesky factorisation: left-looking, by supernodes (Ng and
// Peyton, Block sparse Cholesky algorithms on advanced uniprocessor computers, 1993).
//
// CHOLMOD's own opens a parallel region for every update, and on a grid most updates are tiny.
#pragma once

#include "solvers/linear/linear_solver.hpp"
#include "solvers/linear/supernodes.hpp"

namespace modejump {

/// Fills in `factor`, which is zero and has the rows of `matrix` in this `order`. Returns
/// whether the matrix is positive definite. The caller holds a BlasScope.
bool fill_factor(const SparseMatrix& matrix, std::span<const Index> order,
                 std::span<const Supernode> factor, const Poll& poll);

}  // namespace modejump
