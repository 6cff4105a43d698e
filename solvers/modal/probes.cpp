#include "solvers/modal/probes.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/modal/evolution.hpp"
#include "solvers/modal/transform/tasks.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {

ModalProbes::ModalProbes(const SeparableProblem& problem, const Transform& transform,
                         ModalState& state, const RateRule* rule, std::span<const Instant> expected)
    : problem_(&problem),
      spectrum_(&transform.spectrum()),
      state_(&state),
      rule_(rule),
      expected_(rule == nullptr ? std::span<const Instant>{} : expected),
      weights_(state.terms()) {
  for (int p = 0; p < std::ssize(problem.body.problem().probes); ++p) {
    stencils_.emplace_back(problem.body, p);
  }
  for (Index p = 0; p < count(); ++p) {
    ProbeShape shape(transform, stencils_[p]);
    if (rule == nullptr) {
      steady_.push_back(steady_part(shape));
    } else {
      fold(p, shape);
    }
    if (state.marcher) shapes_.push_back(std::move(shape));
  }
}

double ModalProbes::steady_part(const ProbeShape& shape) const {
  if (state_->constant.absent()) return 0;
  if (problem_->stack) return shape.read(state_->constant.data());
  const Evolution evolution = evolution_to(*problem_, {});
  Array buffer;
  const double* forcing = shape.weigh(state_->constant.data(), buffer);
  return spectrum_->sum(shape.factors(), [&](const ModeRow& row, ModeRow::Values& values) {
    kernels().evolve(evolution,
                     {row.eigenvalues, row.shift, nullptr, forcing + row.offset, row.count},
                     values.data());
  });
}

void ModalProbes::fold(Index probe, const ProbeShape& shape) {
  std::vector<Index> terms;
  std::vector<const double*> arrays;
  const auto project = [&](const Separable& factors) {
    const auto at_nodes = rule_->project(arrays, factors);
    for (std::size_t k = 0; k < terms.size(); ++k) {
      Array& weights = weights_[terms[k]];
      if (weights.absent()) weights = Array(std::ssize(at_nodes[k]) * stride(), 0);
      const double scale = terms[k] < ModalState::first_scheduled ? 1 : 1 / problem_->capacity;
      for (Index i = 0; i < std::ssize(at_nodes[k]); ++i)
        weights[i * stride() + probe] = scale * at_nodes[k][i];
    }
    terms.clear();
    arrays.clear();
  };
  if (const auto& stack = state_->stack_modes) {
    const auto at_rates = stack->fold(stack->reading(shape.expanded().data()), state_->layered);
    for (Index term = 0; term < state_->terms(); ++term) {
      terms.push_back(term);
      arrays.push_back(at_rates.data() + term * stack->size());
    }
    return project({{std::vector<double>(stack->size(), 1)}});
  }
  Array buffer;
  for (Index term = 0; term < state_->terms(); ++term) {
    if (!state_->has(term)) continue;
    terms.push_back(term);
    arrays.push_back(shape.weigh(state_->coefficients(term).data(), buffer));
    if (!shape.is_product()) project(shape.factors());
  }
  if (!terms.empty()) project(shape.factors());
}

std::vector<double> ModalProbes::unknown_parts(std::span<const Instant> instants,
                                               std::span<ForcedResponse> responses) {
  if (rule_ == nullptr) return steady_;
  const Index rows = std::ssize(instants);
  const Index nodes = std::ssize(rule_->symbols());
  const Index size = rows * stride();
  std::vector<double> by_term(state_->terms() * size);
  const auto add_term = [&](Index term) {
    if (!state_->has(term) || nodes == 0) return;
    Array at_nodes(rows * nodes);
    for (Index row = 0; row < rows; ++row) {
      double* out = &at_nodes[row * nodes];
      if (term < ModalState::first_scheduled) {
        unit_response(*problem_, instants[row], rule_->symbols(), term == 1, out);
      } else {
        std::copy_n(responses[term - ModalState::first_scheduled].at(instants[row]).data(), nodes,
                    out);
      }
    }
    kernels().multiply({rows, nodes, stride(), at_nodes.data(), nodes, 1, weights_[term].data(),
                        stride(), nullptr, &by_term[term * size], stride()});
  };
  // Threads cannot be interrupted, so they get only short walks through the tables.
  for (ForcedResponse& response : responses) response.at(instants.front());
  const bool short_walks = instants.back().level - instants.front().level <= 1 << 16;
  run_tasks(state_->terms(), short_walks ? rows * nodes * std::ssize(responses) : 0, add_term);
  std::vector<double> parts(size);
  for (Index term = 0; term < state_->terms(); ++term) {
    for (Index i = 0; i < size; ++i) parts[i] += by_term[term * size + i];
  }
  for (Index row = 0; row < rows && state_->marcher; ++row) {
    const double* marched = state_->marcher->at(instants[row].level).data();
    for (Index p = 0; p < count(); ++p) parts[row * stride() + p] += shapes_[p].read(marched);
  }
  return parts;
}

ProbeSeries ModalProbes::series(int probe) const {
  static const Schedule constant;
  const std::vector<double> rates = ranks::concatenate(rule_->rates());
  ProbeSeries series = stencils_[probe].known_series();
  for (Index term = 0; term < state_->terms(); ++term) {
    if (!state_->has(term)) continue;
    std::vector<double> weights(rule_->symbols().size());
    for (Index i = 0; i < std::ssize(weights); ++i)
      weights[i] = weights_[term][i * stride() + probe] / (term == 1 ? problem_->capacity : 1);
    const Index k = term - ModalState::first_scheduled;
    const Schedule* schedule = k >= 0      ? state_->scheduled[k].schedule
                               : term == 1 ? &constant
                                           : nullptr;
    series.push_back({schedule, rates, ranks::concatenate(weights)});
  }
  return series;
}

void ModalProbes::sample(Instant instant, std::span<ForcedResponse> responses,
                         std::span<double> values) {
  if (count() == 0) return;
  if (problem_->is_initial(instant)) {
    for (Index i = 0; i < count(); ++i) values[i] = stencils_[i].initial_value();
    return;
  }
  if (!std::binary_search(batch_.begin(), batch_.end(), instant)) {
    // The weights of many tables outgrow the cache, so they are read once for several instants.
    constexpr Index longest = 32;
    const auto next = std::upper_bound(expected_.begin(), expected_.end(), instant);
    const bool ahead = next != expected_.begin() && next[-1] == instant && !state_->marcher;
    batch_.assign(1, instant);
    if (ahead)
      batch_.insert(batch_.end(), next, next + std::min(longest - 1, expected_.end() - next));
    parts_ = unknown_parts(batch_, responses);
    ranks::reduce(parts_, ranks::Reduction::sum);
  }
  const Index row = std::lower_bound(batch_.begin(), batch_.end(), instant) - batch_.begin();
  for (Index i = 0; i < count(); ++i) {
    values[i] = parts_[row * stride() + i] + stencils_[i].known_part(instant);
    if (!std::isfinite(values[i])) throw_overflow(problem_->clock, instant);
  }
}

}  // namespace modejump
