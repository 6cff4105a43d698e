#pragma once

#include <cholmod.h>

#include "solvers/linear/sparse_matrix.hpp"

namespace modejump {

/// A symmetric matrix as CHOLMOD takes it, without a copy.
inline cholmod_sparse cholmod_view(SparseMatrix& matrix) {
  const std::size_t size = matrix.size();
  return {.nrow = size,
          .ncol = size,
          .nzmax = matrix.values.size(),
          .p = matrix.starts.data(),
          .i = matrix.columns.data(),
          .x = matrix.values.data(),
          .stype = 1,
          .itype = CHOLMOD_LONG,
          .xtype = CHOLMOD_REAL,
          .dtype = CHOLMOD_DOUBLE,
          .sorted = 1,
          .packed = 1};
}

}  // namespace modejump
