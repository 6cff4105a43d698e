#include "solvers/linear/multigrid/lattice_smoother.hpp"

#include <algorithm>
#include <limits>

#include "solvers/problem/wide_vectors.hpp"

namespace modejump::multigrid {

constexpr Index padding = 64;  // keeps the threads' rows of work apart

/// The stencil along one row. Indices count from its first point, as do the vectors passed in.
struct LatticeSmoother::Row {
  Index first;  ///< in the lattice
  Index length;
  Index red;  ///< the first red point
  /// Whether its ends have rows beside them in memory, to which their links are zero.
  bool embedded;
  double* work;  ///< room for a row
  const double* alternating;
  const Node* aggregates;
  const double* sinks;
  const double* along;
  std::array<const double*, 4> links;  ///< to the rows around this one
  std::array<Index, 4> offsets;

  Index black() const { return 1 - red; }

  /// Sets `result[i]` to `value(i, before, after)` of each point and its neighbours.
  template <class Value>
  void evaluate(double* result, Value value) const {
    if (embedded) {
#pragma omp simd
      for (Index i = 0; i < length; ++i) result[i] = value(i, i - 1, i + 1);
      return;
    }
    const Index last = length - 1;
    result[0] = value(0, last, std::min<Index>(1, last));
#pragma omp simd
    for (Index i = 1; i < last; ++i) result[i] = value(i, i - 1, i + 1);
    if (last > 0) result[last] = value(last, last - 1, 0);
  }

  double degree(Index i, Index before) const {
    return (along[before] + along[i]) + (links[0][i] + links[1][i]) + (links[2][i] + links[3][i]);
  }
  /// Not zero even for a point that is tied to nothing, whose residual is.
  double diagonal(Index i, Index before) const {
    return sinks[i] + std::numeric_limits<double>::min() + degree(i, before);
  }
  /// The sum over the neighbours of conductance (z there - level).
  double inflow(const double* z, double level, Index i, Index before, Index after) const {
    const auto from = [&](int n) { return links[n][i] * (z[i + offsets[n]] - level); };
    return (along[before] * (z[before] - level) + along[i] * (z[after] - level)) +
           (from(0) + from(1)) + (from(2) + from(3));
  }
  double product(const double* z, Index i, Index before, Index after) const {
    return sinks[i] * z[i] - inflow(z, z[i], i, before, after);
  }

  WIDE_VECTORS double largest_link_share() const {
    evaluate(work, [*this](Index i, Index before, Index) {
      return degree(i, before) / diagonal(i, before);
    });
    return largest_magnitude({work, work + length});
  }
  // Whole vectors are faster than every other point, so these work out both colours.
  WIDE_VECTORS void relax_black_from_zero(const double* r, double* z) const {
    const double* is_black = alternating + red;
    evaluate(z, [=, *this](Index i, Index before, Index) {
      return is_black[i] * r[i] / diagonal(i, before);
    });
  }
  WIDE_VECTORS void relax(Index colour, const double* r, double* z) const {
    evaluate(work, [=, *this](Index i, Index before, Index after) {
      return (r[i] + inflow(z, 0, i, before, after)) / diagonal(i, before);
    });
    const double* stays = alternating + colour;
#pragma omp simd
    for (Index i = 0; i < length; ++i) z[i] = stays[i] * z[i] + (1 - stays[i]) * work[i];
  }
  WIDE_VECTORS void multiply(const double* z, double* image) const {
    evaluate(image, [=, *this](Index i, Index before, Index after) {
      return product(z, i, before, after);
    });
  }
  WIDE_VECTORS void restrict(Index colour, const double* r, const double* z, double* coarse) const {
    multiply(z, work);
    for (Index i = colour; i < length; i += 2) {
      if (aggregates[i] != no_aggregate) coarse[aggregates[i]] += r[i] - work[i];
    }
  }
  void prolong(Index colour, const double* coarse, double weight, double* z) const {
    for (Index i = colour; i < length; i += 2) {
      if (aggregates[i] != no_aggregate) z[i] += weight * coarse[aggregates[i]];
    }
  }
};

LatticeSmoother::LatticeSmoother(const Lattice& lattice, const Slabs& slabs,
                                 std::span<const Node> aggregates)
    : lattice_(lattice),
      slabs_(slabs),
      aggregates_(aggregates),
      zeros_(slabs.counts()[0]),
      alternating_(slabs.counts()[0] + 1),
      work_(slabs.count() * (slabs.counts()[0] + padding)) {
  for (std::size_t i = 1; i < alternating_.size(); i += 2) alternating_[i] = 1;
  for (int a = 0; a < 3; ++a) {
    if (slabs.periodic(a) && slabs.counts()[a] % 2 == 1) two_coloured_ = false;
  }
}

LatticeSmoother::Row LatticeSmoother::row(const Slabs::Coordinates& start) {
  const auto& counts = slabs_.counts();
  const Index first = slabs_.offset(start);
  const auto conductances = [&](int a, Index offset) {
    return counts[a] > 1 ? lattice_.conductances[a].data() + first + offset : zeros_.data();
  };
  Row row{first,
          counts[0],
          (start[1] + start[2]) % 2,
          counts[0] > 1 && !slabs_.periodic(0) && start[1] > 0 && start[1] + 1 < counts[1],
          &work_[slabs_.slab(start) * (counts[0] + padding)],
          alternating_.data(),
          &aggregates_[slabs_.node(start)],
          sinks_ + first,
          conductances(0, 0)};
  for (int a = 1; a < 3; ++a) {
    const Index stride = a == 1 ? counts[0] : counts[0] * counts[1];
    // Without a link around the axis, an end row reads itself: the other end may not be ready.
    const Index around = stride * (counts[a] - 1);
    const Index wrap = slabs_.periodic(a) ? around : 0;
    row.offsets[2 * a - 2] = start[a] == 0 ? wrap : -stride;
    row.links[2 * a - 2] = conductances(a, start[a] == 0 ? around : -stride);
    row.offsets[2 * a - 1] = start[a] + 1 == counts[a] ? -wrap : stride;
    row.links[2 * a - 1] = conductances(a, 0);
  }
  return row;
}

double LatticeSmoother::set_shift(double shift) {
  if (shift != 0 && shifted_leaks_.absent()) shifted_leaks_ = Array(lattice_.size());
  sinks_ = shift == 0 ? lattice_.leaks.data() : shifted_leaks_.data();
  Vector shares(slabs_.slices());
  slabs_.sweep(1, [&](int, const Slabs::Coordinates& start) {
    const Row line = row(start);
    for (Index i = line.first; shift != 0 && i < line.first + line.length; ++i) {
      shifted_leaks_[i] = lattice_.leaks[i] + shift * lattice_.masses[i];
    }
    double& share = shares[slabs_.slice(start)];
    if (share < 0.99) share = std::max(share, line.largest_link_share());
  });
  return largest_magnitude(shares);
}

// Once the black points are relaxed they have no residual, and the way up overwrites them first.
// So only red points exchange anything with the coarse level. The way up ends on the red points,
// which leaves them next to no residual, so the way down need not start with them.
void LatticeSmoother::descend(FlexibleCg& cg, std::span<double> coarse_residual) {
  fill(coarse_residual, 0);
  slabs_.sweep(coarse_residual.empty() ? 1 : 2, [&](int stage, const Slabs::Coordinates& start) {
    const Row line = row(start);
    const double* r = &cg.residual[line.first];
    double* z = &cg.correction[line.first];
    if (stage == 0) return line.relax_black_from_zero(r, z);
    line.restrict(line.red, r, z, coarse_residual.data());
    if (!two_coloured_) line.restrict(line.black(), r, z, coarse_residual.data());
  });
}

InnerProducts LatticeSmoother::ascend(FlexibleCg& cg, std::span<const double> coarse,
                                      double weight) {
  std::vector<InnerProducts> by_slice(slabs_.slices());
  slabs_.sweep(4, [&](int stage, const Slabs::Coordinates& start) {
    if (stage == 0 && coarse.empty()) return;
    const Row line = row(start);
    double* z = &cg.correction[line.first];
    if (stage == 0) {
      line.prolong(line.red, coarse.data(), weight, z);
      if (!two_coloured_) line.prolong(line.black(), coarse.data(), weight, z);
    } else if (stage < 3) {
      line.relax(stage == 1 ? line.black() : line.red, &cg.residual[line.first], z);
    } else {
      line.multiply(z, &cg.image[line.first]);
      by_slice[slabs_.slice(start)] += cg.products(line.first, line.first + line.length);
    }
  });
  InnerProducts sum;
  for (const InnerProducts& products : by_slice) sum += products;
  return sum;
}

}  // namespace modejump::multigrid
