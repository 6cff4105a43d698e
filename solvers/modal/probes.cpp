#include "solvers/modal/probes.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "solvers/modal/evolution.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

const double* data_or_null(const std::vector<double>& values) {
  return values.empty() ? nullptr : values.data();
}

}  // namespace

ModalProbes::ModalProbes(const SeparableProblem& problem, const Transform& transform,
                         ModalState& state, const RateRule* rule)
    : problem_(&problem), spectrum_(&transform.spectrum()), state_(&state), rule_(rule) {
  Array buffer;
  for (int p = 0; p < std::ssize(problem.body.problem().probes); ++p) {
    Folded& folded = probes_.emplace_back(Folded{ProbeStencil(problem.body, p)});
    ProbeShape shape(transform, folded.stencil);
    if (rule == nullptr) {
      folded.steady = steady_part(shape);
      continue;
    }
    const auto project = [&](const Array& coefficients) {
      return coefficients.absent()
                 ? std::vector<double>{}
                 : rule->project(shape.weigh(coefficients.data(), buffer), shape.factors());
    };
    folded.initial = project(state.initial);
    folded.constant = project(state.constant);
    for (const auto& term : state.scheduled) folded.scheduled.push_back(project(term.coefficients));
    if (state.marcher) folded.shape = std::move(shape);
  }
  if (rule != nullptr) at_nodes_.resize(rule->symbols().size());
}

double ModalProbes::steady_part(const ProbeShape& shape) const {
  if (state_->constant.absent()) return 0;
  const Evolution evolution = evolution_to(*problem_, {});
  Array buffer;
  const double* forcing = shape.weigh(state_->constant.data(), buffer);
  return spectrum_->sum(shape.factors(), [&](const ModeRow& row, ModeRow::Values& values) {
    kernels().evolve(evolution,
                     {row.eigenvalues, row.shift, nullptr, forcing + row.offset, row.count},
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
  return state_->marcher ? total + probe.shape->read(state_->marcher->at(instant.level).data())
                         : total;
}

ProbeSeries ModalProbes::series(int probe) const {
  static const Schedule constant;
  const Folded& folded = probes_[probe];
  const std::vector<double> rates = ranks::concatenate(rule_->rates());
  ProbeSeries series = folded.stencil.known_series();
  const auto add = [&](const Schedule* schedule, std::vector<double> weights) {
    for (double& weight : weights) weight /= schedule != nullptr ? problem_->capacity : 1;
    weights = ranks::concatenate(weights);
    if (!weights.empty()) series.push_back({schedule, rates, std::move(weights)});
  };
  add(nullptr, folded.initial);
  add(&constant, folded.constant);
  for (std::size_t term = 0; term < folded.scheduled.size(); ++term) {
    add(state_->scheduled[term].schedule, folded.scheduled[term]);
  }
  return series;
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
    if (!std::isfinite(values[i])) throw_overflow(problem_->clock, instant);
  }
}

}  // namespace modejump
