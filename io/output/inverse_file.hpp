// Columns of an inverse as a file: /inverse[i, j] is the entry in row i and column /column[j].
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "io/input/case/case.hpp"
#include "io/output/destination.hpp"
#include "solvers/problem/solver.hpp"

namespace modejump {

/// Computes and writes a few columns at a time, calling `done` with the number so far.
void write_inverse(Destination& destination, const Case& input, std::optional<Level> steps,
                   Inverse& inverse, const std::vector<Index>& columns,
                   const std::function<void(Index)>& done);

}  // namespace modejump
