#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/api/errors.hpp"
#include "engine/system/resources.hpp"
#include "solvers/modal/advice.hpp"
#include "solvers/modal/modal.hpp"

namespace modejump {
inline namespace api {
namespace {

void require(bool condition, const std::string& message) {
  if (!condition) throw InputError(message);
}

Axis to_axis(const JumpAxis& given, bool cell_centered) {
  constexpr std::array kinds{WallKind::dirichlet, WallKind::neumann, WallKind::periodic};
  const Axis axis{
      .cells = given.cells,
      .size = given.size,
      .centering = cell_centered ? Centering::cell : Centering::node,
      .walls = {kinds.at(static_cast<int>(given.low)), kinds.at(static_cast<int>(given.high))}};
  require(axis.cells >= 1 && axis.cells <= limits::cells_per_axis && axis.unknowns() >= 1,
          fmt::format("cells: found {}; an axis needs an unknown, and at most {} cells", axis.cells,
                      limits::cells_per_axis));
  require(std::isnormal(axis.size) && axis.size > 0,
          fmt::format("size: found {}; give a positive length", axis.size));
  require(
      axis.has(WallKind::periodic) == (given.low == Wall::periodic && given.high == Wall::periodic),
      "an axis is periodic on both sides or on neither");
  return axis;
}

Problem to_problem(const JumpOptions& options) {
  require(!options.axes.empty() && options.axes.size() <= limits::axes,
          fmt::format("axes: found {}; give 1 to {}", options.axes.size(), limits::axes));
  const std::vector<double>& c = options.polynomial;
  require(!c.empty() && c.size() <= limits::degree + 1 &&
              std::all_of(c.begin(), c.end(), [](double value) { return std::isfinite(value); }),
          fmt::format("polynomial: give 1 to {} finite coefficients", limits::degree + 1));
  constexpr std::array schemes{Scheme::backward_euler, Scheme::crank_nicolson,
                               Scheme::forward_euler, Scheme::exact};
  const Clock clock{schemes.at(static_cast<int>(options.scheme)), options.dt};
  require(
      clock.has_levels() ? std::isnormal(clock.dt) && clock.dt > 0 : clock.dt == 0,
      fmt::format("dt: found {}; give a positive step, or none with the exact scheme", clock.dt));

  Problem problem{.polynomial = Polynomial(c), .clock = clock};
  double points = 1;
  for (const JumpAxis& axis : options.axes) {
    points *= problem.grid.axes.emplace_back(to_axis(axis, options.cell_centered)).points();
  }
  require(points <= limits::points,
          fmt::format("the grid has more than {} points", limits::points));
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
    state_->require_shape(initial.size());
    problem.initial = Field(std::make_shared<Borrowed>(initial), "initial");
    require_memory(modal_memory(problem));
    require_solvable(problem, spectrum_bounds(problem));
    state_->solver = make_modal_solver(problem, {}, {.resample_initial = false});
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
