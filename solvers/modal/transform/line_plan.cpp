#include "solvers/modal/transform/line_plan.hpp"

#include <utility>

namespace modejump {

LinePlan LinePlan::transposed() const {
  LinePlan plan = *this;
  std::swap(plan.inputs, plan.outputs);
  plan.backwards = !backwards;
  plan.clear_unfilled();
  return plan;
}

void LinePlan::clear_unfilled() {
  std::vector<bool> filled(block_size);
  for (const Port& port : inputs) filled[port.position] = true;
  cleared.clear();
  for (int position = 0; position < block_size; ++position) {
    if (!filled[position]) cleared.push_back(position);
  }
}

void LinePlan::pad(Index length, Index first_input, Index first_output) {
  const Port sink{static_cast<int>(block_size++)};
  const Port zero{static_cast<int>(block_size++)};
  cleared.push_back(zero.position);
  inputs.reserve(length);
  outputs.reserve(length);
  inputs.insert(inputs.begin(), first_input, sink);
  inputs.resize(length, sink);
  outputs.insert(outputs.begin(), first_output, zero);
  outputs.resize(length, zero);
}

LinePlan plan_dense_line(const double* matrix, Index size, Index stride) {
  LinePlan plan{.dense = {matrix, size, stride}, .block_size = 2 * size};
  for (int i = 0; i < size; ++i) {
    plan.inputs.push_back({i, {1, 0}});
    plan.outputs.push_back({static_cast<int>(size) + i, {1, 0}});
    plan.cleared.push_back(static_cast<int>(size) + i);
  }
  return plan;
}

}  // namespace modejump
