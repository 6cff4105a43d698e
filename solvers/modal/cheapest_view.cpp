#include <algorithm>

#include "solvers/modal/layers/stack_modes.hpp"
#include "solvers/modal/modal.hpp"

namespace modejump {
namespace {

/// A steady problem needs no eigenvectors along a stack, so a long graded axis is best made one.
std::optional<SeparableProblem> along_longest_axis(const SeparableProblem& view) {
  constexpr Index longest_transformed = 128;
  const auto& axes = view.grid.axes;
  const auto length = [](const Axis& axis) { return has_own_modes(axis) ? axis.cells : 0; };
  const auto longest = std::max_element(axes.begin(), axes.end(),
                                        [&](auto& a, auto& b) { return length(a) < length(b); });
  if (view.clock || view.stack || length(*longest) <= longest_transformed) return std::nullopt;
  return SeparableProblem::stacked_along(view.body, static_cast<int>(longest - axes.begin()));
}

bool outweighs_projection(const SeparableProblem& view) {
  double seconds = 0;
  double values = 0;
  for (int a = 0; a < view.grid.rank(); ++a) {
    const Axis& axis = view.grid.axes[a];
    const double eigenproblems = has_own_modes(axis)          ? 1
                                 : axis.layered && view.clock ? expected_nodes(view.grid, a)
                                                              : 0;
    seconds += eigenproblems * ladder_modes_seconds(axis);
    values += eigenproblems * axis.points() * axis.points();
  }
  // A projection takes some ten microseconds and a hundred values a point.
  const auto points = static_cast<double>(view.grid.points().size());
  return seconds > std::max(0.5, 4e-5 * points) || values > std::max(5e7, 300 * points);
}

}  // namespace

std::optional<SeparableProblem> cheapest_view(const Body& body, int ranks) {
  auto view = SeparableProblem::of(body);
  if (!view) return view;
  if (auto stacked = along_longest_axis(*view)) view = std::move(stacked);
  return ranks == 1 && outweighs_projection(*view) ? std::nullopt : view;
}

}  // namespace modejump
