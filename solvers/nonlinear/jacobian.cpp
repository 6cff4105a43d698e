#include "solvers/nonlinear/jacobian.hpp"

#include <cfloat>

#include "solvers/discrete/model.hpp"

namespace modejump {
namespace {

/// The arguments by which a term has a slope, with u last.
std::vector<int> slope_places(const std::shared_ptr<const PointFunction>& term) {
  if (!term) return {};
  std::vector<int> places;
  for (int place = argument::gradient; place < argument::grad2; ++place) {
    if (term->uses(place)) places.push_back(place);
  }
  places.push_back(argument::u);
  return places;
}

/// A slope that is not finite, as that of sqrt(u) at 0, is left out.
WIDE_VECTORS std::array<double, 2> keep_slopes(const double* slopes, Index count, float* kept) {
  double sum = 0;
  double magnitudes = 0;
#pragma omp simd reduction(+ : sum, magnitudes)
  for (Index i = 0; i < count; ++i) {
    const double slope = std::abs(slopes[i]) < FLT_MAX ? slopes[i] : 0;
    kept[i] = static_cast<float>(slope);
    sum += slope;
    magnitudes += std::abs(slope);
  }
  return {sum, magnitudes};
}

WIDE_VECTORS void multiply_by_slopes(const float* slopes, const double* x, Index count, bool adds,
                                     double* out) {
#pragma omp simd
  for (Index i = 0; i < count; ++i) out[i] = slopes[i] * x[i] + (adds ? out[i] : 0);
}

}  // namespace

Jacobian::Jacobian(SemilinearSystem& system) : system_(system) {
  const Problem& problem = system.problem();
  const Index points = problem.grid.slab().size();
  for (const bool of_reaction : {false, true}) {
    const auto& term = of_reaction ? problem.reaction : problem.laplacian_of;
    for (const int place : slope_places(term)) {
      Slope& slope =
          slopes_.emplace_back(Slope{place, of_reaction, {problem.grid, term->derivative(place)}});
      slope.values.resize(points);
      slope.sums.resize(Chunk::number(points));
    }
  }
}

double Jacobian::fields(const Problem& problem) {
  return 0.5 * (slope_places(problem.reaction).size() + slope_places(problem.laplacian_of).size());
}

bool Jacobian::is_symmetric(const Problem& problem) {
  return !problem.reaction || (!problem.laplacian_of && !problem.reaction->uses_differences());
}

double Jacobian::evaluate(Instant instant, double shift, Array& coefficients) {
  const auto prepare = [&](const Differences* differences) {
    for (Slope& slope : slopes_) slope.function.prepare(instant.time, differences);
  };
  const auto take = [&](Chunk chunk, const double* u, double* /*g*/, double* /*reaction*/) {
    for (Slope& slope : slopes_) {
      Chunk::Values values;
      slope.function.evaluate(chunk, u, values.data());
      slope.sums[chunk.offset / Chunk::longest] =
          keep_slopes(values.data(), chunk.count, &slope.values[chunk.offset]);
    }
  };
  const PointWork work{prepare, take, true};
  const double size = system_.evaluate(instant, coefficients, &work);

  constexpr double margin = 0.01;
  const SeparableProblem& problem = system_.separable();
  shift_ = shift;
  diagonal_ = {.flat = shift, .least = margin * shift};
  for (const Slope& slope : slopes_) {
    if (slope.place != argument::u) continue;
    std::array<double, 2> means{};
    for (const auto& [sum, magnitudes] : slope.sums) {
      means = {means[0] + sum, means[1] + magnitudes};
    }
    ranks::reduce(means, ranks::Reduction::sum);
    if (slope.of_reaction) mean_slope_ = means[1] / problem.grid.points().size();
    for (double& mean : means) mean /= problem.capacity * problem.grid.points().size();
    if (slope.of_reaction) {
      diagonal_.flat -= means[0];
      diagonal_.least += margin * means[1];
    } else {
      diagonal_.per_eigenvalue = means[0];
      diagonal_.least_per_eigenvalue = margin * means[1];
    }
  }
  if (diagonal_.least == 0) diagonal_.least = margin * spectral_gap(problem.body);
  return size;
}

void Jacobian::start_product(Array& work) {
  const Differences* around = nullptr;
  const auto prepare = [&](const Differences* differences) { around = differences; };
  const auto multiply = [&](Chunk chunk, const double* x, double* g, double* reaction) {
    bool adds = false;
    for (const Slope& slope : slopes_) {
      Chunk::Values gradient;
      const bool by_u = slope.place == argument::u;
      if (!by_u) around->central(slope.place - argument::gradient, chunk, gradient.data());
      multiply_by_slopes(&slope.values[chunk.offset], by_u ? x : gradient.data(), chunk.count, adds,
                         slope.of_reaction ? reaction : g);
      adds = slope.of_reaction;
    }
  };
  system_.map(work, {prepare, multiply});
}

}  // namespace modejump
