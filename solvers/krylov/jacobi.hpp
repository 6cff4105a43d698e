// Jacobi's method for a small symmetric matrix. If the matrix is nearly diagonal once its rows are
// scaled, each eigenvalue is found to its own relative accuracy, however many decades they span
// (Demmel and Veselic, Jacobi's method is more accurate than QR, 1992).
#pragma once

#include "solvers/linear/basis.hpp"

namespace modejump {

/// `matrix` is an operator in the basis `vectors`, which is turned into its eigenvectors. Returns
/// the eigenvalues, rising.
Vector diagonalise(Rows matrix, Rows& vectors);

}  // namespace modejump
