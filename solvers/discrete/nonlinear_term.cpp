#include "solvers/discrete/nonlinear_term.hpp"

#include <fmt/core.h>
#include <omp.h>

#include <cfloat>
#include <utility>

#include "solvers/problem/ranks.hpp"
#include "solvers/problem/wide_vectors.hpp"

namespace modejump {
namespace {

/// Known nodes hold no solution, so a term need not be finite there.
WIDE_VECTORS double largest_finite(const double* values, Index count) {
  double largest = 0;
#pragma omp simd reduction(max : largest)
  for (Index i = 0; i < count; ++i) {
    const double magnitude = std::abs(values[i]) <= DBL_MAX ? std::abs(values[i]) : 0;
    largest = largest > magnitude ? largest : magnitude;
  }
  return largest;
}

/// Closes in on the largest magnitude between 0 and 1, where a bounded function would level off.
template <class Magnitude>
std::optional<double> find_pole(Magnitude magnitude) {
  constexpr int parts = 4;
  double low = 0;
  double high = 1;
  double farther = 0;
  for (;;) {
    const auto at = [=](int i) { return low + (high - low) * std::clamp(i, 0, parts) / parts; };
    std::array<double, parts + 1> samples{};
    for (int i = 0; i <= parts; ++i) samples[i] = std::fmax(magnitude(at(i)), 0);
    const auto [least, most] = std::minmax_element(samples.begin(), samples.end());
    const int best = static_cast<int>(most - samples.begin());
    if (*most <= 1.1 * *least) return std::nullopt;
    // A jump does not level off either, but its lower side does not grow.
    if (high - low < 1e-7) return *least > 20 * farther ? std::optional(at(best)) : std::nullopt;
    if (high - low > 1e-3) farther = std::max(farther, *least);
    low = at(best - 1);
    high = at(best + 1);
  }
}

}  // namespace

NonlinearTerm::NonlinearTerm(const Problem& problem, std::shared_ptr<const PointFunction> function,
                             const char* key)
    : evaluator_(problem.grid, std::move(function)),
      key_(key),
      has_levels_(problem.clock && problem.clock->has_levels()) {}

std::optional<NonlinearTerm> NonlinearTerm::reaction(const Problem& problem) {
  if (!problem.reaction) return std::nullopt;
  return NonlinearTerm(problem, problem.reaction, "equation.reaction");
}

std::optional<NonlinearTerm> NonlinearTerm::laplacian_of(const Problem& problem) {
  if (!problem.laplacian_of) return std::nullopt;
  return NonlinearTerm(problem, problem.laplacian_of, "equation.laplacian_of");
}

void NonlinearTerm::prepare(double time, const Differences* differences) {
  evaluator_.prepare(time, differences);
  earlier_time_ = std::exchange(time_, time);
  peaks_.assign(omp_get_max_threads(), {});
}

void NonlinearTerm::evaluate(Chunk chunk, const double* u, double* out) {
  if (!has_levels_) return evaluator_.evaluate(chunk, u, out);
  Chunk::Values kept;  // `out` may lie over u
  std::copy_n(u, chunk.count, kept.data());
  const Index followed = followed_.offset - chunk.offset;
  if (followed >= 0 && followed < chunk.count) arrival_ = u[followed];
  evaluator_.evaluate(chunk, u, out);

  const double largest = largest_finite(out, chunk.count);
  Peak& peak = peaks_[omp_get_thread_num()];
  if (largest <= peak.magnitude) return;
  const auto is_largest = [&](double value) { return std::abs(value) == largest; };
  const Index i = std::find_if(out, out + chunk.count, is_largest) - out;
  peak = {largest, chunk.offset + i, kept[i]};
}

void NonlinearTerm::check_for_pole(Level level) {
  if (!has_levels_) return;
  const auto u_at = [&](double share) { return std::lerp(followed_.u, arrival_, share); };
  const auto magnitude = [&](double share) {
    evaluator_.set_time(std::lerp(earlier_time_, time_, share));
    return std::abs(at(followed_.offset, u_at(share)));
  };
  const auto share = followed_.offset < 0 ? std::nullopt : find_pole(magnitude);
  const double found = share ? u_at(*share) : HUGE_VAL;
  followed_ = *std::max_element(peaks_.begin(), peaks_.end(), [](const Peak& a, const Peak& b) {
    return a.magnitude < b.magnitude;
  });
  const double pole = ranks::reduce(found, ranks::Reduction::minimum);
  if (std::isinf(pole)) return;
  throw PoleCrossed(fmt::format("the levels step over a pole of {} near u = {:.3g}", key_, pole),
                    level);
}

}  // namespace modejump
