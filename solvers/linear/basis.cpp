#include "solvers/linear/basis.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "solvers/linear/wide_vectors.hpp"

namespace modejump {
namespace {

/// Calls `visit(first, count)` on all threads for pieces of a long vector that stay in cache.
constexpr Index piece_size = 2048;
template <class Visit>
void for_each_piece(Index size, Visit visit) {
#pragma omp parallel for if (size >= parallel_threshold)
  for (Index first = 0; first < size; first += piece_size)
    visit(first, std::min(piece_size, size - first));
}

/// `add(first, count, sums)` adds one piece's part of each sum.
template <class Add>
Vector sum_over_pieces(Index size, std::size_t sums, Add add) {
  Rows parts((size + piece_size - 1) / piece_size, Vector(sums));
  for_each_piece(size,
                 [&](Index first, Index count) { add(first, count, parts[first / piece_size]); });
  std::vector<long double> totals(sums);
  for (const Vector& part : parts) {
    for (std::size_t i = 0; i < sums; ++i) totals[i] += part[i];
  }
  return {totals.begin(), totals.end()};
}

WIDE_VECTORS double dot_differences(const double* flows, const double* from, const double* to,
                                    Index count) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (Index i = 0; i < count; ++i) sum += flows[i] * (from[i] - to[i]);
  return sum;
}

}  // namespace

double length(std::span<const double> x, std::span<const double> weights) {
  const double largest = largest_magnitude(x);
  if (largest == 0 || std::isinf(largest)) return largest;
  const double unit = std::max(largest, 1e-300);
  const double inverse = 1 / unit;
  const auto add_squares = [&](Index first, Index count, Vector& sums) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (Index i = first; i < first + count; ++i) {
      sum += (x[i] * inverse) * (x[i] * inverse) * (weights.empty() ? 1 : weights[i]);
    }
    sums[0] = sum;
  };
  return unit * std::sqrt(sum_over_pieces(std::ssize(x), 1, add_squares)[0]);
}

Vector weighted_products(std::span<const double> x, std::span<const double> weights,
                         std::span<const Vector> basis) {
  return sum_over_pieces(
      std::ssize(x), basis.size(), [&](Index first, std::size_t count, Vector& sums) {
        std::array<double, piece_size> weighted;
        for (std::size_t i = 0; i < count; ++i) {
          weighted[i] = x[first + i] * (weights.empty() ? 1 : weights[first + i]);
        }
        for (std::size_t v = 0; v < basis.size(); ++v) {
          sums[v] = dot({weighted.data(), count}, {&basis[v][first], count});
        }
      });
}

Vector energy_products(const Lattice& lattice, std::span<const double> x,
                       std::span<const Vector> basis) {
  /// Points whose links along one axis all lead `step` further.
  struct Run {
    Index first;
    Index count;
    Index step;
    Index flows;
  };
  const Box& points = lattice.points;
  return sum_over_pieces(lattice.size(), basis.size(), [&](Index first, Index count, Vector& sums) {
    const Index end = first + count;
    Vector flows(count * (points.rank + 1));
    for (Index i = 0; i < count; ++i) flows[i] = lattice.leaks[first + i] * x[first + i];
    std::vector<Run> runs;
    for (int a = 0; a < points.rank; ++a) {
      const Index stride = points.stride(a);
      const Index layer = stride * points.count[a];
      const double* links = lattice.conductances[a].data();
      double* own = &flows[count * (a + 1)];
      for (Index i = first; i < end;) {
        const Index last_points = i / layer * layer + layer - stride;
        const bool wraps = i >= last_points;
        const Index stop = std::min(end, wraps ? last_points + stride : last_points);
        // Points without links need no run of their own.
        const bool idle =
            wraps && std::all_of(links + i, links + stop, [](double g) { return g == 0; });
        const Index step =
            wraps && !(idle && stop + stride <= lattice.size()) ? stride - layer : stride;
        for (Index j = i; j < stop; ++j) own[j - first] = links[j] * (x[j] - x[j + step]);
        if (i == first || runs.back().step != step)
          runs.push_back({i, 0, step, count * (a + 1) + i - first});
        runs.back().count += stop - i;
        i = stop;
      }
    }
    for (std::size_t v = 0; v < basis.size(); ++v) {
      const double* values = basis[v].data();
      sums[v] = dot(std::span(flows).first(count), std::span(basis[v]).subspan(first, count));
      for (const Run& run : runs) {
        sums[v] += dot_differences(&flows[run.flows], values + run.first,
                                   values + run.first + run.step, run.count);
      }
    }
  });
}

void add_combination(std::span<const double> coordinates, std::span<const Vector> basis,
                     std::span<double> x) {
  for_each_piece(std::ssize(x), [&](Index first, std::size_t count) {
    for (std::size_t i = 0; i < coordinates.size(); ++i) {
      if (coordinates[i] == 0) continue;
      add_scaled(coordinates[i], {&basis[i][first], count}, x.subspan(first, count));
    }
  });
}

void recombine(const Rows& turn, Rows& basis) {
  for_each_piece(std::ssize(basis[0]), [&](Index first, std::size_t count) {
    Rows turned(basis.size(), Vector(count));
    for (std::size_t j = 0; j < basis.size(); ++j) {
      for (std::size_t i = 0; i < basis.size(); ++i)
        add_scaled(turn[j][i], {&basis[i][first], count}, turned[j]);
    }
    for (std::size_t j = 0; j < basis.size(); ++j)
      std::copy_n(turned[j].begin(), count, &basis[j][first]);
  });
}

}  // namespace modejump
