#include "solvers/linear/basis.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "solvers/problem/threads.hpp"
#include "solvers/problem/wide_vectors.hpp"

namespace modejump {
namespace {

/// Calls `visit(first, count)` on all threads for pieces of a long vector that stay in cache.
constexpr Index piece_size = 1024;
template <class Visit>
void for_each_piece(Index size, Visit visit) {
  for_each_index((size + piece_size - 1) / piece_size, size >= parallel_threshold,
                 [&](Index piece) {
                   const Index first = piece * piece_size;
                   visit(first, std::min(piece_size, size - first));
                 });
}

/// `add(first, count, sums)` adds one piece's part of each sum.
template <class Add>
Vector sum_over_pieces(Index size, std::size_t sums, Add add) {
  if (size <= piece_size) {
    Vector totals(sums);
    add(0, size, totals.data());
    return totals;
  }
  Vector parts((size + piece_size - 1) / piece_size * sums);
  for_each_piece(size, [&](Index first, Index count) {
    add(first, count, &parts[first / piece_size * sums]);
  });
  std::vector<long double> totals(sums);
  for (std::size_t first = 0; first < parts.size(); first += sums) {
    for (std::size_t i = 0; i < sums; ++i) totals[i] += parts[first + i];
  }
  return {totals.begin(), totals.end()};
}

/// Several vectors are read at once, because one stream alone leaves the memory idle.
constexpr std::size_t streams = 4;

/// Adds to each vector's sum the products of x with `read(values)`, from `first` on.
template <class Read>
void add_products(const double* x, BasisView basis, Index first, Index count, double* sums,
                  Read read) {
  for (std::size_t v = 0; v < basis.size(); v += streams) {
    const auto stream = [&](std::size_t k) {
      return basis[std::min(v + k, basis.size() - 1)].data() + first;
    };
    const std::array from{stream(0), stream(1), stream(2), stream(3)};
    double a = 0;
    double b = 0;
    double c = 0;
    double d = 0;
#pragma omp simd reduction(+ : a, b, c, d)
    for (Index i = 0; i < count; ++i) {
      a += x[i] * read(from[0] + i);
      b += x[i] * read(from[1] + i);
      c += x[i] * read(from[2] + i);
      d += x[i] * read(from[3] + i);
    }
    const std::array found{a, b, c, d};
    for (std::size_t k = 0; k < streams && v + k < basis.size(); ++k) sums[v + k] += found[k];
  }
}

WIDE_VECTORS void dot_each(const double* x, BasisView basis, Index first, Index count,
                           double* sums) {
  add_products(x, basis, first, count, sums, [](const double* value) { return *value; });
}

WIDE_VECTORS void dot_differences(const double* x, BasisView basis, Index first, Index count,
                                  Index step, double* sums) {
  add_products(x, basis, first, count, sums,
               [step](const double* value) { return *value - value[step]; });
}

WIDE_VECTORS void add_each(std::span<const double> coordinates, BasisView basis, Index first,
                           Index count, double* x) {
  std::array<double, streams> factors{};
  std::array<const double*, streams> from{};
  std::size_t held = 0;
  for (std::size_t v = 0; v < coordinates.size(); ++v) {
    if (coordinates[v] == 0) continue;
    factors[held] = coordinates[v];
    from[held] = &basis[v][first];
    if (++held < streams) continue;
    held = 0;
#pragma omp simd
    for (Index i = 0; i < count; ++i) {
      x[i] = x[i] + factors[0] * from[0][i] + factors[1] * from[1][i] + factors[2] * from[2][i] +
             factors[3] * from[3][i];
    }
  }
  for (std::size_t k = 0; k < held; ++k)
    add_scaled(factors[k], {from[k], from[k] + count}, {x, x + count});
}

void weigh_and_dot(std::span<const double> x, std::span<const double> weights, BasisView basis,
                   Index first, Index count, double* sums) {
  std::array<double, piece_size> weighted;
  for (Index i = 0; i < count; ++i) {
    weighted[i] = x[first + i] * (weights.empty() ? 1 : weights[first + i]);
  }
  dot_each(weighted.data(), basis, first, count, sums);
}

}  // namespace

std::span<double> Basis::spare(Index size) {
  if (unused_.empty()) {
    constexpr Index block_size = 1 << 21;
    const Index count = size < parallel_threshold ? 1 : std::max<Index>(1, block_size / size);
    unused_ = blocks_.emplace_back(count * size);
  }
  return unused_.first(size);
}

void Basis::append(std::span<const double> x, double divisor) {
  const Index size = std::ssize(x);
  const std::span<double> vector = vectors_.emplace_back(spare(size));
  unused_ = unused_.subspan(size);
  for_each_piece(size, [&](Index first, Index count) {
    for (Index i = first; i < first + count; ++i) vector[i] = x[i] / divisor;
  });
}

double length(std::span<const double> x, std::span<const double> weights) {
  const double largest = largest_magnitude(x);
  if (largest == 0 || std::isinf(largest)) return largest;
  const double unit = std::max(largest, 1e-300);
  const double inverse = 1 / unit;
  const auto add_squares = [&](Index first, Index count, double* sums) {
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
                         BasisView basis) {
  return sum_over_pieces(std::ssize(x), basis.size(), [&](Index first, Index count, double* sums) {
    weigh_and_dot(x, weights, basis, first, count, sums);
  });
}

Vector add_and_weigh(std::span<const double> coordinates, BasisView basis, std::span<double> x,
                     std::span<const double> weights) {
  return sum_over_pieces(std::ssize(x), basis.size(), [&](Index first, Index count, double* sums) {
    add_each(coordinates, basis, first, count, &x[first]);
    weigh_and_dot(x, weights, basis, first, count, sums);
  });
}

Vector energy_products(const Lattice& lattice, std::span<const double> x, BasisView basis) {
  /// Points whose links along one axis all lead `step` further.
  struct Run {
    Index first;
    Index count;
    Index step;
    Index flows;
  };
  const Box& points = lattice.points;
  return sum_over_pieces(lattice.size(), basis.size(), [&](Index first, Index count, double* sums) {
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
    if (largest_magnitude(std::span(flows).first(count)) > 0)
      dot_each(flows.data(), basis, first, count, sums);
    for (const Run& run : runs) {
      dot_differences(&flows[run.flows], basis, run.first, run.count, run.step, sums);
    }
  });
}

void add_combination(std::span<const double> coordinates, BasisView basis, std::span<double> x) {
  for_each_piece(std::ssize(x), [&](Index first, Index count) {
    add_each(coordinates, basis, first, count, &x[first]);
  });
}

void recombine(const Rows& turn, BasisView basis) {
  for_each_piece(std::ssize(basis[0]), [&](Index first, std::size_t count) {
    Rows turned(basis.size(), Vector(count));
    for (std::size_t j = 0; j < basis.size(); ++j)
      add_each(turn[j], basis, first, count, turned[j].data());
    for (std::size_t j = 0; j < basis.size(); ++j)
      std::copy_n(turned[j].begin(), count, &basis[j][first]);
  });
}

}  // namespace modejump
