// Loops over this process's modes, a chunk at a time, on the processor's widest vectors.
#pragma once

#include <array>
#include <vector>

#include "solvers/discrete/chunks.hpp"
#include "solvers/modal/basis/spectrum.hpp"
#include "solvers/problem/ranks.hpp"
#include "solvers/problem/wide_vectors.hpp"

namespace modejump {

struct ModeChunk : Chunk {
  alignas(64) Values eigenvalues;  ///< of A
  alignas(64) Values rates;        ///< of their free decay: P / m
  alignas(64) Values weights;      ///< in the inner product; set only in sums

  double* of(Array& array) const { return array.data() + offset; }
  const double* of(const Array& array) const { return array.data() + offset; }
};

class ModeLoop {
 public:
  ModeLoop(const Spectrum& spectrum, Polynomial rates);

  /// Calls `visit(chunk)`, on as many threads as pay.
  template <class Visit>
  void for_each(Visit visit) const {
    for_each_chunk(modes_.size(), [&](Chunk chunk) { visit_chunk(chunk, false, visit); });
  }

  /// Collective. The sums of the `size` numbers that `visit(chunk)` returns, whatever the threads.
  template <std::size_t size, class Visit>
  std::array<double, size> sum(Visit visit) const {
    std::vector<std::array<double, size>> parts(Chunk::number(modes_.size()));
    for_each_chunk(modes_.size(), [&](Chunk chunk) {
      parts[chunk.offset / Chunk::longest] = visit_chunk(chunk, true, visit);
    });
    std::array<double, size> total{};
    for (const auto& part : parts) {
      for (std::size_t i = 0; i < size; ++i) total[i] += part[i];
    }
    ranks::reduce(total, ranks::Reduction::sum);
    return total;
  }

  /// Collective. The mean over the box of the product of two fields, from their coefficients.
  double product(const Array& a, const Array& b) const;
  /// y = a x + b y. With b = 0, y is not read.
  void combine(double a, const Array& x, double b, double* y) const;

 private:
  void describe(bool weighs, ModeChunk& chunk) const;

  template <class Visit>
  WIDE_VECTORS std::invoke_result_t<Visit, const ModeChunk&> visit_chunk(Chunk range, bool weighs,
                                                                         const Visit& visit) const {
    ModeChunk chunk;
    static_cast<Chunk&>(chunk) = range;
    describe(weighs, chunk);
    return visit(chunk);
  }

  Box modes_;
  Polynomial rates_;
  std::vector<std::vector<double>> eigenvalues_;  ///< by axis and slot
  std::vector<std::vector<double>> norms_;        ///< likewise, over the cells
};

inline void ModeLoop::describe(bool weighs, ModeChunk& chunk) const {
  const int top = std::max(rates_.degree(), 2);
  const std::array c{rates_.coefficient(top), rates_.coefficient(top - 1),
                     rates_.coefficient(top - 2)};
  chunk.for_each_row(modes_, [&](Chunk part, const Point& start) {
    double shift = 0;
    double across = 1;
    for (int a = modes_.rank - 1; a > 0; --a) {
      shift += eigenvalues_[a][start[a]];
      across *= norms_[a][start[a]];
    }
    const Index first = part.offset - chunk.offset;
    const double* along = &eigenvalues_[0][start[0]];
#pragma omp simd
    for (Index i = 0; i < part.count; ++i) {
      const double x = chunk.eigenvalues[first + i] = shift + along[i];
      chunk.rates[first + i] = (c[0] * x + c[1]) * x + c[2];
    }
    if (!weighs) return;
    const double* norms = &norms_[0][start[0]];
#pragma omp simd
    for (Index i = 0; i < part.count; ++i) chunk.weights[first + i] = across * norms[i];
  });
  for (int power = top - 3; power >= 0; --power) {
    const double next = rates_.coefficient(power);
    for (Index i = 0; i < chunk.count; ++i) {
      chunk.rates[i] = chunk.rates[i] * chunk.eigenvalues[i] + next;
    }
  }
}

}  // namespace modejump
