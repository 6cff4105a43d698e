// Probe values straight from the coefficients. One pass over the modes folds each probe onto the
// nodes of a RateRule; after that a sample costs a few hundred terms, on any grid.
#pragma once

#include <span>
#include <vector>

#include "solvers/modal/probe_shape.hpp"
#include "solvers/modal/rate_rule.hpp"
#include "solvers/modal/state.hpp"
#include "solvers/time/response.hpp"

namespace modejump {

class ModalProbes {
 public:
  /// `rule` is null for a steady problem. Samples at the `expected` instants, which rise, are made
  /// several at a time. All arguments must outlive this.
  ModalProbes(const SeparableProblem& problem, const Transform& transform, ModalState& state,
              const RateRule* rule, std::span<const Instant> expected);

  /// Collective. `responses` follow the state's scheduled terms.
  void sample(Instant instant, std::span<ForcedResponse> responses, std::span<double> values);
  /// Collective. The state has no marcher.
  ProbeSeries series(int probe) const;

 private:
  Index count() const { return std::ssize(stencils_); }
  /// Of a row with a value for each probe. Many are padded to whole cache lines.
  Index stride() const { return count() < 8 ? count() : (count() + 7) / 8 * 8; }
  double steady_part(const ProbeShape& shape) const;
  void fold(Index probe, const ProbeShape& shape);
  /// The sums over the taps, for one instant after another.
  std::vector<double> unknown_parts(std::span<const Instant> instants,
                                    std::span<ForcedResponse> responses);

  const SeparableProblem* problem_;
  const Spectrum* spectrum_;
  ModalState* state_;
  const RateRule* rule_;
  std::span<const Instant> expected_;
  std::vector<ProbeStencil> stencils_;
  std::vector<ProbeShape> shapes_;  ///< kept for a marched response alone
  std::vector<double> steady_;
  /// For each of the state's terms, nodes by probes. A scheduled term's are divided by m.
  std::vector<Array> weights_;
  std::vector<Instant> batch_;
  std::vector<double> parts_;  ///< the batch's, summed over the ranks
};

}  // namespace modejump
