#include "solvers/modal/separable.hpp"

#include <cmath>

namespace modejump {

std::optional<SeparableProblem> SeparableProblem::of(const Body& body) {
  const Problem& problem = body.problem();
  const Properties& properties = body.properties();
  if (body.layout().has_voids() || body.layout().has_contacts() || properties.varies() ||
      !problem.grid.uniform()) {
    return std::nullopt;
  }
  const double k = properties.conductivity(0)[{}];
  const double conductivity = k * problem.polynomial.coefficient(1);
  std::vector<double> c = problem.polynomial.coefficients();
  for (int power = 1; power < std::ssize(c); ++power) c[power] *= std::pow(k, power);
  c[0] += properties.loss()[{}];
  SeparableProblem view{body, problem.grid, Polynomial(c), properties.capacity()[{}],
                        problem.clock};

  for (int a = 0; a < problem.grid.rank(); ++a) {
    if (properties.conductivity(a)[{}] != k) return std::nullopt;
    for (const int side : {0, 1}) {
      const auto transfer = problem.wall({a, side}).transfer.constant();
      if (!transfer) return std::nullopt;
      view.grid.axes[a].beta[side] = *transfer == 0 ? 0 : *transfer / conductivity;
    }
  }
  using Role = AppliedLoad::Role;
  for (const AppliedLoad& load : body.loads()) {
    if (load.role == Role::source) {
      view.loads.push_back({&load, load.field});
    } else if (const auto face = body.shape().boundaries()[load.boundary].face) {
      const Axis& axis = view.grid.axes[face->axis];
      const bool ambient = load.role == Role::value && !axis.fixes_value(face->side);
      const double factor = ambient                   ? axis.beta[face->side]
                            : load.role == Role::flux ? 1 / conductivity
                                                      : 1;
      view.loads.push_back({&load, load.field.scaled(factor), face});
    }
  }
  return view;
}

}  // namespace modejump
