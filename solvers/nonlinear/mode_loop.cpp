#include "solvers/nonlinear/mode_loop.hpp"

#include <utility>

namespace modejump {
namespace {

WIDE_VECTORS void combine_values(double a, const double* x, double b, double* y, Index count) {
  if (b == 0) {
    for (Index i = 0; i < count; ++i) y[i] = a * x[i];
  } else {
    for (Index i = 0; i < count; ++i) y[i] = a * x[i] + b * y[i];
  }
}

}  // namespace

ModeLoop::ModeLoop(const Spectrum& spectrum, Polynomial rates)
    : modes_(spectrum.modes()), rates_(std::move(rates)) {
  for (int a = 0; a < modes_.rank; ++a) {
    const AxisBasis& basis = spectrum.basis(a);
    std::vector<double>& eigenvalues = eigenvalues_.emplace_back(basis.axis().points());
    std::vector<double>& norms = norms_.emplace_back(eigenvalues.size());
    for (Index slot = 0; slot < std::ssize(norms); ++slot) {
      eigenvalues[slot] = basis.eigenvalue(slot);
      norms[slot] = basis.norm(slot) / basis.axis().cells;
    }
  }
}

double ModeLoop::product(const Array& a, const Array& b) const {
  return sum<1>([&](const ModeChunk& chunk) {
    const double* x = chunk.of(a);
    const double* y = chunk.of(b);
    double total = 0;
#pragma omp simd reduction(+ : total)
    for (Index i = 0; i < chunk.count; ++i) total += chunk.weights[i] * x[i] * y[i];
    return std::array{total};
  })[0];
}

void ModeLoop::combine(double a, const Array& x, double b, double* y) const {
  for_each_chunk(modes_.size(), [&](Chunk chunk) {
    combine_values(a, x.data() + chunk.offset, b, y + chunk.offset, chunk.count);
  });
}

}  // namespace modejump
