// The processes that share a grid. The default build has one; the MPI build links another
// implementation of this header. Functions marked collective must be called by every rank in the
// same order, from the main thread.
#pragma once

#include <algorithm>
#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "solvers/problem/box.hpp"

namespace modejump::ranks {

/// Joins the other ranks, if a launcher started any, until the end of the object's life. Without
/// one there is a single rank.
class World {
 public:
  World();
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World();  // NOLINT(performance-trivially-destructible): it is not, with MPI

  /// For a rank that has failed, whatever the others are doing. Exactly one of the ranks that call
  /// this runs `report`. Returns if all of them failed; otherwise it ends them all with `status`.
  void fail(int status, const std::function<void()>& report) const;
};

int count();
int index();
/// How many ranks share this machine's cores and memory.
int count_here();

/// The part of `box` that rank `owner` of `owners` holds when it is split along `axis`, in blocks
/// of ceil(length / owners). The last ranks may hold nothing.
inline Box share(const Box& box, int axis, int owner = index(), int owners = count()) {
  const Index length = box.count[axis];
  const Index block = (length + owners - 1) / owners;
  const Index first = std::min(length, block * owner);
  return box.with(axis, box.first[axis] + first, std::min(block, length - first));
}

/// The most values that a rank holds, whichever of the two slowest axes `box` is split along.
inline Index largest_share(const Box& box, int owners) {
  return std::max(share(box, box.rank - 1, 0, owners).size(),
                  share(box, std::max(0, box.rank - 2), 0, owners).size());
}

/// MPI counts in `int`, so no share may be larger.
constexpr Index most_values = std::numeric_limits<int>::max();

enum class Reduction { sum, minimum, maximum };

/// Collective. Every rank gets the result, element by element.
void reduce(std::span<double> values, Reduction reduction);

inline double reduce(double value, Reduction reduction) {
  reduce({&value, 1}, reduction);
  return value;
}

/// Collective. Every rank's few values, one rank's after another's.
inline std::vector<double> concatenate(const std::vector<double>& own) {
  std::vector<double> ends(count());
  std::fill(ends.begin() + index(), ends.end(), static_cast<double>(own.size()));
  reduce(ends, Reduction::sum);
  std::vector<double> all(static_cast<std::size_t>(ends.back()));
  std::copy_backward(own.begin(), own.end(), all.begin() + static_cast<Index>(ends[index()]));
  reduce(all, Reduction::sum);
  return all;
}

/// Collective. `from` holds this rank's share of `box` along `from_axis`; `to` gets its share along
/// `to_axis`. The two axes are the slowest two, and the arrays do not overlap. The share comes
/// a few layers at a time, and `arrived` gets each part while it is still in cache.
void reshare(const Box& box, int from_axis, const double* from, int to_axis, double* to,
             const std::function<void(const Box& part)>& arrived = {});

/// Collective. `slab` is this rank's share of `box` along its slowest axis. Returns copies of the
/// layers of that axis that `wanted` lists for the share, one after another.
std::vector<double> fetch_layers(const Box& box, const double* slab,
                                 const std::function<std::vector<Index>(const Box& share)>& wanted);

}  // namespace modejump::ranks
