// The processes that share a grid. The default build has one; the MPI build links another
// implementation of this header. Functions marked collective must be called by every rank in the
// same order, from the main thread.
#pragma once

#include <algorithm>
#include <span>

#include "solvers/problem/box.hpp"

namespace modejump::ranks {

int count();
int index();

/// The part of `box` that rank `owner` of `owners` holds when it is split along `axis`, in blocks
/// of ceil(length / owners). The last ranks may hold nothing.
inline Box share(const Box& box, int axis, int owner = index(), int owners = count()) {
  const Index length = box.count[axis];
  const Index block = (length + owners - 1) / owners;
  const Index first = std::min(length, block * owner);
  return box.with(axis, box.first[axis] + first, std::min(block, length - first));
}

enum class Reduction { sum, minimum, maximum };

/// Collective. Every rank gets the result, element by element.
void reduce(std::span<double> values, Reduction reduction);

inline double reduce(double value, Reduction reduction) {
  reduce({&value, 1}, reduction);
  return value;
}

/// Collective. `from` holds this rank's share of `box` along `from_axis`; `to` gets its share along
/// `to_axis`. The two axes are the slowest two, and the arrays do not overlap.
void reshare(const Box& box, int from_axis, const double* from, int to_axis, double* to);

}  // namespace modejump::ranks
