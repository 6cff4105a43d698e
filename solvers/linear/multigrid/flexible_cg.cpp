#include "solvers/linear/multigrid/flexible_cg.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/linear/multigrid/tasks.hpp"
#include "solvers/linear/vector.hpp"
#include "solvers/problem/wide_vectors.hpp"

namespace modejump::multigrid {
namespace {

WIDE_VECTORS InnerProducts inner_products(Index size, const double* z, const double* r,
                                          const double* az, const double* ap) {
  double residual = 0;
  double curvature = 0;
  double previous = 0;
#pragma omp simd reduction(+ : residual, curvature, previous)
  for (Index i = 0; i < size; ++i) {
    residual += z[i] * r[i];
    curvature += z[i] * az[i];
    previous += z[i] * ap[i];
  }
  return {residual, curvature, previous};
}

struct CgUpdate {
  double alpha, beta, unit;
  bool started;
  const double *z, *az;
  double *p, *ap, *r, *x;

  WIDE_VECTORS StepSizes apply(Index first, Index end) const {
    const CgUpdate u = *this;  // so that no store can change it
    if (u.beta == 0) std::fill(u.p + first, u.p + end, 0.0);
    if (u.beta == 0) std::fill(u.ap + first, u.ap + end, 0.0);
    if (!u.started) std::fill(u.x + first, u.x + end, 0.0);
    double change = 0;
    double solution = 0;
#pragma omp simd reduction(max : change, solution)
    for (Index i = first; i < end; ++i) {
      const double direction = u.z[i] + u.beta * u.p[i];
      const double image = u.az[i] + u.beta * u.ap[i];
      const double step = u.unit * (u.alpha * direction);
      const double value = u.x[i] + step;
      u.p[i] = direction;
      u.ap[i] = image;
      u.r[i] -= u.alpha * image;
      u.x[i] = value;
      change = change > std::abs(step) ? change : std::abs(step);
      solution = solution > std::abs(value) ? solution : std::abs(value);
    }
    return {change, solution};
  }
};

}  // namespace

InnerProducts& InnerProducts::operator+=(const InnerProducts& other) {
  residual += other.residual;
  curvature += other.curvature;
  previous += other.previous;
  return *this;
}

FlexibleCg::FlexibleCg(Index size)
    : residual(size), correction(size), image(size), direction_(size), direction_image_(size) {}

InnerProducts FlexibleCg::products(Index first, Index end) const {
  const Array& previous = curvature_ > 0 ? direction_image_ : image;  // unused without a direction
  return inner_products(end - first, correction.data() + first, residual.data() + first,
                        image.data() + first, previous.data() + first);
}

InnerProducts FlexibleCg::products() const {
  return sum_in_pieces(residual.size(),
                       [&](Index first, Index end) { return products(first, end); });
}

StepSizes FlexibleCg::step(const InnerProducts& products, std::span<double> x, double unit) {
  double beta = curvature_ > 0 ? -products.previous / curvature_ : 0;
  curvature_ = products.curvature + beta * products.previous;
  if (curvature_ <= 1e-10 * products.curvature) {  // z is the last direction over again
    beta = 0;
    curvature_ = products.curvature;
  }
  // A good preconditioner asks for steps near 1. A far longer one would chase the rounding of the
  // residual along the constant of a floating piece.
  constexpr double longest = 1e3;
  const double slope = products.residual + beta * std::exchange(slope_, 0);
  const double alpha = curvature_ > 0 ? std::min(longest, slope / curvature_) : 0;
  if (alpha == longest) curvature_ = 0;
  return advance(alpha, beta, x, unit);
}

void FlexibleCg::residual_changed() {
  slope_ = sum_in_pieces(residual.size(), [&](Index first, Index end) {
    return dot({&direction_[first], direction_.data() + end},
               {&residual[first], residual.data() + end});
  });
}

StepSizes FlexibleCg::whole_step(std::span<double> x, double unit) {
  curvature_ = 0;
  return advance(1, 0, x, unit);
}

void FlexibleCg::step_along_guess(std::span<double> x, double unit) {
  const InnerProducts guess = products();
  advance(guess.curvature > 0 ? guess.residual / guess.curvature : 0, 0, x, unit);
}

StepSizes FlexibleCg::advance(double alpha, double beta, std::span<double> x, double unit) {
  const CgUpdate update{alpha,
                        beta,
                        unit,
                        started_,
                        correction.data(),
                        image.data(),
                        direction_.data(),
                        direction_image_.data(),
                        residual.data(),
                        x.data()};
  started_ = true;

  constexpr Index piece = 2048;
  const Index size = residual.size();
  if (size < parallel_threshold) return update.apply(0, size);
  double change = 0;
  double solution = 0;
#pragma omp parallel for reduction(max : change, solution)
  for (Index first = 0; first < size; first += piece) {
    const StepSizes sizes = update.apply(first, std::min(size, first + piece));
    change = std::max(change, sizes.change);
    solution = std::max(solution, sizes.solution);
  }
  return {change, solution};
}

}  // namespace modejump::multigrid
