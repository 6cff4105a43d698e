// The eigenvectors of an open ladder, each in O(n) from a twisted factorisation (Dhillon and
// Parlett, Orthogonal eigenvectors and relative gaps, 2004).
//
// Even their tiny entries are accurate, which matters beside a wall, whose conductance multiplies
// them. Extended precision keeps vectors orthogonal down to relative gaps of 1e-4; closer ones are
// made so.
#pragma once

#include <span>
#include <vector>

#include "solvers/modal/basis/ladder.hpp"

namespace modejump {

/// For all of the ladder's eigenvalues, rising. One vector after another, each with v' M v = 1.
std::vector<double> eigenvectors_of(const Ladder& ladder, std::span<const double> eigenvalues);

/// A fixed sequence in [-1, 1] without a pattern.
double rough_value(Index i);

}  // namespace modejump
