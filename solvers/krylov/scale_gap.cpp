// A stiff Robin wall or a very thin axis puts a cluster of eigenvalues far above all the others. A
// solve then adds so little to a basis that rounding spoils the recurrence, unseen by the error
// bound. Errors grow with the gap, and reach the default tolerance at about ten times this limit.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "solvers/krylov/krylov.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

constexpr double widest_gap = 3e4;

/// Roughly the eigenvalues of A that one axis or wall adds.
struct Scale {
  double first = 0;
  double last = 0;
  int axis = 0;
  std::optional<int> side;
};

[[noreturn]] void throw_gap(const Problem& problem, const Scale& scale, double gap) {
  const std::string cause = fmt::format(
      "{:.1e} times stiffer than the rest of the grid, and the jump with {} is reliable only up to "
      "{:.0e}",
      gap, problem.mask ? "a mask" : "clamped walls", widest_gap);
  if (scale.side) {
    throw InputError("boundary." + face_name({scale.axis, *scale.side}),
                     fmt::format("its transfer makes this wall {}; make it dirichlet, which it "
                                 "nearly is, or use --method stepped",
                                 cause));
  }
  throw InputError("domain.size", fmt::format("the thin axis {} is {}; leave that axis out, refine "
                                              "the others, or use --method stepped",
                                              axis_name(scale.axis), cause));
}

}  // namespace

void require_projectable(const Problem& problem) {
  std::vector<Scale> scales;
  double lowest = 0;
  for (int a = 0; a < problem.grid.rank(); ++a) {
    const Axis& axis = problem.grid.axes[a];
    const double h = axis.spacing();
    if (axis.fixes_value(0) || axis.fixes_value(1)) lowest += 2 / (axis.size * axis.size);
    scales.push_back({4 / (axis.size * axis.size), 4 / (h * h), a});
    for (const int side : {0, 1}) {
      const double wall = 2 * axis.beta[side] / h;
      if (wall > 4 / (h * h)) scales.push_back({wall, wall, a, side});
    }
  }
  std::sort(scales.begin(), scales.end(),
            [](const Scale& a, const Scale& b) { return a.first < b.first; });
  const Polynomial quotient = problem.polynomial.quotient();
  const auto stiffness = [&](double added) {
    return (lowest + added) * quotient.magnitude(lowest + added);
  };
  double reached = scales[0].first;
  for (const Scale& scale : scales) {
    const double gap = stiffness(scale.first) / stiffness(reached);
    if (gap > widest_gap) throw_gap(problem, scale, gap);
    reached = std::max(reached, scale.last);
  }
}

}  // namespace modejump
