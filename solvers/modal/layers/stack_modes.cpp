#include "solvers/modal/layers/stack_modes.hpp"

#include <numeric>

#include "solvers/modal/layers/panel_work.hpp"
#include "solvers/modal/transform/tasks.hpp"

namespace modejump {

StackModes::StackModes(const Stack& stack, const Spectrum& lateral, Scheme scheme,
                       const Progress& progress)
    : stack_(&stack),
      lateral_(&lateral),
      stride_(lateral.modes().stride(stack.axis)),
      modes_(stack.lateral_modes(lateral)),
      panels_(place_panels(modes_,
                           scheme == Scheme::crank_nicolson || scheme == Scheme::forward_euler)),
      rates_(diagonalise(progress)) {}

Spectrum StackModes::diagonalise(const Progress& progress) {
  std::vector<std::pair<double, Index>> sorted;
  for (const Panel& panel : panels_) {
    for (const double mu : panel.nodes) {
      LadderModes found = modes_of(stack_->ladder_at(mu));
      for (const double rate : found.eigenvalues) sorted.emplace_back(rate, std::ssize(sorted));
      vectors_.push_back(std::move(found.vectors));
      if (progress) progress(0);
    }
  }
  std::sort(sorted.begin(), sorted.end());
  places_.resize(sorted.size());
  std::vector<double> rates(sorted.size());
  for (Index place = 0; place < size(); ++place) {
    rates[place] = sorted[place].first;
    places_[sorted[place].second] = place;
  }
  return Spectrum(rates);
}

double StackModes::memory(const Grid& grid, int stack_axis, int ranks) {
  const Axis& axis = grid.axes[stack_axis];
  const auto n = static_cast<double>(axis.unknowns());
  const double modes = static_cast<double>(grid.lines_along(stack_axis)) / ranks;
  return sizeof(double) * (std::min(modes, expected_nodes(grid, stack_axis)) * n * (n + 6)) +
         2 * sizeof(LateralMode) * modes + ladder_modes_workspace(axis);
}

LayeredField StackModes::state(const double* coefficients) const {
  return {coefficients, modes_, stride_, stack_->ladder.mass};
}

LayeredField StackModes::forcing(const double* coefficients) const {
  return {coefficients, modes_, stride_, stack_->volume};
}

LayeredField StackModes::reading(const double* coefficients) const {
  return {coefficients, modes_, stride_, std::vector<double>(stack_->size(), 1)};
}

void StackModes::respond(std::span<const LayeredField> fields, const double* responses,
                         double* out) const {
  std::vector<PanelWork> work;
  for (int thread = omp_get_max_threads(); thread > 0; --thread) work.emplace_back(*this, fields);
  run_tasks(std::ssize(panels_), 4 * stack_->size() * std::ssize(modes_), [&](Index panel) {
    work[omp_get_thread_num()].respond(panels_[panel], responses, out);
  });
  const Box& slots = lateral_->modes();
  clear_known_nodes(lateral_->grid(), slots, {out, static_cast<std::size_t>(slots.size())});
}

std::vector<double> StackModes::fold(const LayeredField& probe,
                                     std::span<const LayeredField> fields) const {
  std::vector<double> weights(fields.size() * size());
  PanelWork data(*this, fields);
  PanelWork reader(*this, {&probe, 1});
  for (const Panel& panel : panels_) data.fold(panel, reader, weights.data());
  return weights;
}

std::vector<double> StackModes::amplitudes(std::span<const LayeredField> fields,
                                           const double* responses) const {
  std::vector<double> sums(size());
  PanelWork work(*this, fields);
  for (const Panel& panel : panels_) work.add_amplitudes(panel, responses, sums.data());
  return sums;
}

}  // namespace modejump
