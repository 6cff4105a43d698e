// Nested dissection by level structures (George and Liu 1978, "An automatic nested dissection
// algorithm for irregular finite element problems"). On a grid the levels are diagonal planes,
// which cut it with fewer points than planes along the axes do; minimum cuts find the necks of a
// porous body. METIS does the same job, but takes over SIGTERM and rand() meanwhile.
#pragma once

#include <vector>

#include "solvers/linear/linear_solver.hpp"

namespace modejump {

/// For each row of a symmetric matrix, the stage at which to eliminate it: every separator comes
/// after the pieces that it separates. The order within a stage is left to minimum degree.
std::vector<Index> dissection_stages(const SparseMatrix& matrix, const Poll& poll = {});

}  // namespace modejump
