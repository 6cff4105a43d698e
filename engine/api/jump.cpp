#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/api/errors.hpp"
#include "engine/system/resources.hpp"
#include "solvers/routes/route.hpp"

namespace modejump {
inline namespace api {
namespace {

void require(bool condition, const std::string& message) {
  if (!condition) throw InputError(message);
}

Axis to_axis(const JumpAxis& given, bool cell_centered) {
  constexpr std::array kinds{WallKind::dirichlet, WallKind::neumann, WallKind::periodic};
  return {.cells = given.cells,
          .size = given.size,
          .centering = cell_centered ? Centering::cell : Centering::node,
          .walls = {kinds.at(static_cast<int>(given.low)), kinds.at(static_cast<int>(given.high))}};
}

Problem to_problem(const JumpOptions& options) {
  require(!options.polynomial.empty(), "polynomial: give its coefficients, from c0 on");
  constexpr std::array schemes{Scheme::backward_euler, Scheme::crank_nicolson,
                               Scheme::forward_euler, Scheme::exact};
  const Clock clock{schemes.at(static_cast<int>(options.scheme)), options.dt};
  require(
      clock.has_levels() ? std::isnormal(clock.dt) && clock.dt > 0 : clock.dt == 0,
      fmt::format("dt: found {}; give a positive step, or none with the exact scheme", clock.dt));

  Problem problem{.polynomial = Polynomial(options.polynomial), .clock = clock};
  for (const JumpAxis& axis : options.axes) {
    problem.grid.axes.push_back(to_axis(axis, options.cell_centered));
  }
  return problem;
}

/// The caller's array, which the solver reads once, whole, while it is set up.
class Borrowed : public FieldSource {
 public:
  explicit Borrowed(std::span<const double> values) : values_(values) {}
  void fill(const Patch& /*patch*/, double /*time*/, std::span<double> values) const override {
    std::copy(values_.begin(), values_.end(), values.begin());
  }

 private:
  std::span<const double> values_;
};

}  // namespace

struct Jump::State {
  void require_shape(std::size_t size) const {
    const Index points = problem.grid.points().size();
    require(static_cast<Index>(size) == points,
            fmt::format("the array has {} values, and the grid {} points", size, points));
  }

  Problem problem;
  std::unique_ptr<Solver> solver;
};

Jump::Jump(const JumpOptions& options, std::span<const double> initial) {
  with_public_errors([&] {
    state_ = std::make_unique<State>(State{to_problem(options)});
    Problem& problem = state_->problem;
    problem.initial = Field(std::make_shared<Borrowed>(initial), "initial");
    const Route route(problem, {.modal = {.resample_initial = false}});
    state_->require_shape(initial.size());
    require_memory(route.memory());
    route.require_solvable();
    state_->solver = route.build();
  });
}

Jump::Jump(Jump&& other) noexcept = default;
Jump& Jump::operator=(Jump&& other) noexcept = default;
Jump::~Jump() = default;

void Jump::to_step(std::int64_t step, std::span<double> values) {
  with_public_errors([&] {
    const Clock& clock = *state_->problem.clock;
    require(clock.has_levels(), "the exact scheme has no steps; use to_time");
    require(step >= 0 && step <= limits::level,
            fmt::format("step: found {}; give 0 to 10^15", step));
    state_->require_shape(values.size());
    state_->solver->snapshot(clock.at(step), values);
  });
}

void Jump::to_time(double time, std::span<double> values) {
  with_public_errors([&] {
    require(!state_->problem.clock->has_levels(), "this scheme has steps; use to_step");
    require(std::isfinite(time) && time >= 0, fmt::format("time: found {}; give 0 or more", time));
    state_->require_shape(values.size());
    state_->solver->snapshot({0, time}, values);
  });
}

}  // namespace api
}  // namespace modejump
