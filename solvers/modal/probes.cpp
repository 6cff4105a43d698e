#include "solvers/modal/probes.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "solvers/modal/evolution.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

Separable shape_of(const Spectrum& spectrum, const ProbeStencil& stencil) {
  Separable shape;
  for (int a = 0; a < spectrum.grid().rank(); ++a) {
    const AxisBasis& basis = spectrum.basis(a);
    std::vector<double>& factor = shape.factors.emplace_back(basis.axis().points());
    for (const Tap& tap : stencil.axis_taps(a)) {
      for (Index slot = 0; slot < std::ssize(factor); ++slot) {
        factor[slot] += tap.weight * basis.value(slot, tap.index);
      }
    }
  }
  return shape;
}

const double* data_or_null(const std::vector<double>& values) {
  return values.empty() ? nullptr : values.data();
}

}  // namespace

ModalProbes::ModalProbes(const Problem& problem, const Spectrum& spectrum, ModalState& state,
                         const RateRule* rule)
    : problem_(&problem), spectrum_(&spectrum), state_(&state), rule_(rule) {
  for (const Probe& probe : problem.probes) {
    Folded& folded = probes_.emplace_back(Folded{ProbeStencil(problem, {}, probe)});
    folded.shape = shape_of(spectrum, folded.stencil);
    if (rule == nullptr) {
      folded.steady = steady_part(std::exchange(folded.shape, {}));
      continue;
    }
    const auto project = [&](const Array& coefficients) {
      return coefficients.absent() ? std::vector<double>{}
                                   : rule->project(coefficients.data(), folded.shape);
    };
    folded.initial = project(state.initial);
    folded.constant = project(state.constant);
    for (const auto& term : state.scheduled) folded.scheduled.push_back(project(term.coefficients));
    if (!state.marcher) folded.shape = {};
  }
  if (rule != nullptr) at_nodes_.resize(rule->symbols().size());
}

double ModalProbes::steady_part(const Separable& shape) const {
  if (state_->constant.absent()) return 0;
  const Evolution evolution = evolution_to(*problem_, {});
  return spectrum_->sum(shape, [&](const ModeRow& row, ModeRow::Values& values) {
    kernels().evolve(
        evolution, {row.eigenvalues, row.shift, nullptr, &state_->constant[row.offset], row.count},
        values.data());
  });
}

double ModalProbes::unknown_part(const Folded& probe, Instant instant,
                                 std::span<ForcedResponse> responses) {
  if (rule_ == nullptr) return probe.steady;
  Evolution evolution = evolution_to(*problem_, instant);
  constexpr std::array identity{0.0, 1.0};  // the nodes are values of P already
  evolution.polynomial = identity.data();
  evolution.degree = 1;
  kernels().evolve(evolution,
                   {rule_->symbols().data(), 0, data_or_null(probe.initial),
                    data_or_null(probe.constant), std::ssize(at_nodes_)},
                   at_nodes_.data());
  double total = std::reduce(at_nodes_.begin(), at_nodes_.end());
  for (std::size_t term = 0; term < responses.size(); ++term) {
    const auto response = responses[term].at(instant);
    total +=
        std::inner_product(response.begin(), response.end(), probe.scheduled[term].begin(), 0.0) /
        problem_->capacity;
  }
  if (!state_->marcher) return total;
  const Array& marched = state_->marcher->at(instant.level);
  return total + spectrum_->sum(probe.shape, [&](const ModeRow& row, ModeRow::Values& values) {
    std::copy_n(marched.data() + row.offset, row.count, values.begin());
  });
}

void ModalProbes::sample(Instant instant, std::span<ForcedResponse> responses,
                         std::span<double> values) {
  if (problem_->is_initial(instant)) {
    for (std::size_t i = 0; i < probes_.size(); ++i) values[i] = probes_[i].stencil.initial_value();
    return;
  }
  for (std::size_t i = 0; i < probes_.size(); ++i) {
    values[i] = unknown_part(probes_[i], instant, responses);
  }
  ranks::reduce(values, ranks::Reduction::sum);
  for (std::size_t i = 0; i < probes_.size(); ++i) {
    values[i] += probes_[i].stencil.known_part(instant);
    if (!std::isfinite(values[i])) throw_overflow(*problem_, instant);
  }
}

}  // namespace modejump
