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
  /// `rule` is null for a steady problem. All arguments must outlive this.
  ModalProbes(const SeparableProblem& problem, const Transform& transform, ModalState& state,
              const RateRule* rule);

  /// Collective. `responses` follow the state's scheduled terms.
  void sample(Instant instant, std::span<ForcedResponse> responses, std::span<double> values);
  /// Collective. The state has no marcher.
  ProbeSeries series(int probe) const;

 private:
  struct Folded {
    ProbeStencil stencil;
    std::optional<ProbeShape> shape;  ///< kept for a marched response alone
    double steady = 0;
    std::vector<double> initial;
    std::vector<double> constant;
    std::vector<std::vector<double>> scheduled;
  };

  double steady_part(const ProbeShape& shape) const;
  double unknown_part(const Folded& probe, Instant instant, std::span<ForcedResponse> responses);

  const SeparableProblem* problem_;
  const Spectrum* spectrum_;
  ModalState* state_;
  const RateRule* rule_;
  std::vector<Folded> probes_;
  std::vector<double> at_nodes_;
};

}  // namespace modejump
