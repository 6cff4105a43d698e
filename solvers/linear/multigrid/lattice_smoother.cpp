#include "solvers/linear/multigrid/lattice_smoother.hpp"

#include <algorithm>
#include <limits>

#include "solvers/linear/wide_vectors.hpp"

namespace modejump::multigrid {

/// The stencil along one row. Indices count from its first point, as do the vectors passed in.
struct LatticeSmoother::Row {
  Index length;
  Index red;  ///< the first red point
  const Node* aggregates;
  const double* sinks;
  const double* along;
  std::array<const double*, 4> links;  ///< to the rows around this one
  std::array<Index, 4> offsets;

  Index black() const { return 1 - red; }

  /// Calls `visit(i, before, after)` for every `step`th point from `first`, with its neighbours.
  template <int step, class Visit>
  void for_points(Index first, Visit visit) const {
    const Index last = length - 1;
    if (first == 0) visit(0, last, std::min<Index>(1, last));
#pragma omp simd
    for (Index i = first == 0 ? step : first; i < last; i += step) visit(i, i - 1, i + 1);
    if (last > 0 && (last - first) % step == 0) visit(last, last - 1, 0);
  }

  double degree(Index i, Index before) const {
    return (along[before] + along[i]) + (links[0][i] + links[1][i]) + (links[2][i] + links[3][i]);
  }
  /// Infinite for a point that is tied to nothing, which so stays zero.
  double diagonal(Index i, Index before) const {
    const double sum = sinks[i] + degree(i, before);
    return sum > 0 ? sum : std::numeric_limits<double>::infinity();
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

  WIDE_VECTORS void relax_red_from_zero(const double* r, double* z) const {
    std::fill_n(z, length, 0.0);
    for_points<2>(red,
                  [=, *this](Index i, Index before, Index) { z[i] = r[i] / diagonal(i, before); });
  }
  WIDE_VECTORS void relax(Index first, const double* r, double* z) const {
    for_points<2>(first, [=, *this](Index i, Index before, Index after) {
      z[i] = (r[i] + inflow(z, 0, i, before, after)) / diagonal(i, before);
    });
  }
  WIDE_VECTORS void multiply(const double* z, double* image) const {
    for_points<1>(0, [=, *this](Index i, Index before, Index after) {
      image[i] = product(z, i, before, after);
    });
  }
  /// `work` has room for a row.
  WIDE_VECTORS void restrict(Index first, const double* r, const double* z, double* work,
                             double* coarse) const {
    multiply(z, work);
    for (Index i = first; i < length; i += 2) {
      if (aggregates[i] != no_aggregate) coarse[aggregates[i]] += r[i] - work[i];
    }
  }
  void prolong(Index first, const double* coarse, double weight, double* z) const {
    for (Index i = first; i < length; i += 2) {
      if (aggregates[i] != no_aggregate) z[i] += weight * coarse[aggregates[i]];
    }
  }
};

LatticeSmoother::LatticeSmoother(const Lattice& lattice, const Slabs& slabs,
                                 std::span<const Node> aggregates)
    : lattice_(lattice), slabs_(slabs), aggregates_(aggregates), zeros_(slabs.counts()[0]) {
  for (int a = 0; a < lattice.points.rank; ++a) {
    const Index count = lattice.points.count[a];
    const Index stride = lattice.points.stride(a);
    if (count == 1 || count % 2 == 0) continue;
    for (Index last = (count - 1) * stride; last < lattice.size(); last += count * stride) {
      const double* around = lattice.conductances[a].data() + last;
      if (largest_magnitude({around, around + stride}) > 0) two_coloured_ = false;
    }
  }
}

LatticeSmoother::Row LatticeSmoother::row(const Slabs::Coordinates& start) const {
  const auto& counts = slabs_.counts();
  const Index first = slabs_.offset(start);
  const auto conductances = [&](int a, Index offset) {
    return counts[a] > 1 ? lattice_.conductances[a].data() + first + offset : zeros_.data();
  };
  Row row{counts[0], (start[1] + start[2]) % 2, &aggregates_[slabs_.node(start)], sinks_ + first,
          conductances(0, 0)};
  for (int a = 1; a < 3; ++a) {
    const Index stride = a == 1 ? counts[0] : counts[0] * counts[1];
    const Index around = stride * (counts[a] - 1);
    const Index before = start[a] == 0 ? around : -stride;
    row.offsets[2 * a - 2] = before;
    row.links[2 * a - 2] = conductances(a, before);
    row.offsets[2 * a - 1] = start[a] + 1 == counts[a] ? -around : stride;
    row.links[2 * a - 1] = conductances(a, 0);
  }
  return row;
}

double LatticeSmoother::set_shift(double shift) {
  if (shift != 0 && shifted_leaks_.absent()) shifted_leaks_ = Array(lattice_.size());
  sinks_ = shift == 0 ? lattice_.leaks.data() : shifted_leaks_.data();
  Vector shares(slabs_.slices());
  slabs_.sweep(1, [&](int, Index slice) {
    double share = 0;
    slabs_.for_each_row(slice, [&](const Slabs::Coordinates& start) {
      const Row line = row(start);
      const Index first = slabs_.offset(start);
      for (Index i = first; shift != 0 && i < first + line.length; ++i) {
        shifted_leaks_[i] = lattice_.leaks[i] + shift * lattice_.masses[i];
      }
      for (Index i = 0; i < line.length && share < 0.99; ++i) {
        const Index before = (i == 0 ? line.length : i) - 1;
        share = std::max(share, line.degree(i, before) / line.diagonal(i, before));
      }
    });
    shares[slice] = share;
  });
  return largest_magnitude(shares);
}

// Once the black points are relaxed they have no residual, and the way up overwrites them first.
// So only red points exchange anything with the coarse level.
void LatticeSmoother::descend(FlexibleCg& cg, std::span<double> coarse_residual) {
  fill(coarse_residual, 0);
  slabs_.sweep(coarse_residual.empty() ? 1 : 3, [&](int stage, Index slice) {
    double* work = nullptr;
    slabs_.for_each_row(slice, [&](const Slabs::Coordinates& start) {
      const Row line = row(start);
      const Index first = slabs_.offset(start);
      const double* r = &cg.residual[first];
      double* z = &cg.correction[first];
      if (stage == 0) return line.relax_red_from_zero(r, z);
      if (stage == 1) return line.relax(line.black(), r, z);
      if (work == nullptr) work = &cg.image[first];
      line.restrict(line.red, r, z, work, coarse_residual.data());
      if (!two_coloured_) line.restrict(line.black(), r, z, work, coarse_residual.data());
    });
  });
}

InnerProducts LatticeSmoother::ascend(FlexibleCg& cg, std::span<const double> coarse,
                                      double weight) {
  std::vector<InnerProducts> by_slice(slabs_.slices());
  slabs_.sweep(4, [&](int stage, Index slice) {
    if (stage == 0 && coarse.empty()) return;
    InnerProducts products;
    slabs_.for_each_row(slice, [&](const Slabs::Coordinates& start) {
      const Row line = row(start);
      const Index first = slabs_.offset(start);
      double* z = &cg.correction[first];
      if (stage == 0) {
        line.prolong(line.red, coarse.data(), weight, z);
        if (!two_coloured_) line.prolong(line.black(), coarse.data(), weight, z);
      } else if (stage < 3) {
        line.relax(stage == 1 ? line.black() : line.red, &cg.residual[first], z);
      } else {
        line.multiply(z, &cg.image[first]);
        products += cg.products(first, first + line.length);
      }
    });
    if (stage == 3) by_slice[slice] = products;
  });
  InnerProducts sum;
  for (const InnerProducts& products : by_slice) sum += products;
  return sum;
}

}  // namespace modejump::multigrid
