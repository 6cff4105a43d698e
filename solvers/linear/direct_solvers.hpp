// The two factorisations behind `factorise`.
#pragma once

#include "solvers/linear/linear_solver.hpp"

namespace modejump {

/// Null if the matrix is not positive definite. An empty `order` of elimination is filled in.
std::unique_ptr<LinearSolver> try_cholesky(SparseMatrix& matrix, std::vector<Index>& order,
                                           const Poll& poll);

std::unique_ptr<LinearSolver> make_pivoted_lu(const SparseMatrix& matrix);

[[noreturn]] void throw_singular();

}  // namespace modejump
