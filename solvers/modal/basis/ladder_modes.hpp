// All eigenpairs of a ladder, K v = lambda M v. Small eigenvalues are as accurate as large ones,
// since they are the squared singular values of a factor that is found without subtraction (Demmel
// and Kahan, Accurate singular values of bidiagonal matrices, 1990).
#pragma once

#include <vector>

#include "solvers/modal/basis/ladder.hpp"

namespace modejump {

struct LadderModes {
  std::vector<double> eigenvalues;  ///< rising
  std::vector<double> vectors;      ///< one after another, each with v' M v = 1
};

/// In O(n^2), or for a ring in O(n^3). Call it outside parallel regions.
LadderModes modes_of(const Ladder& ladder);

/// Roughly the seconds that this takes for an axis.
double ladder_modes_seconds(const Axis& axis);
/// The bytes that it needs beside its result.
double ladder_modes_workspace(const Axis& axis);

}  // namespace modejump
