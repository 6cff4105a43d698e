#include "solvers/modal/live/live_route.hpp"

#include "solvers/modal/evolution.hpp"
#include "solvers/time/response.hpp"

namespace modejump {

bool LiveRoute::suits(const SeparableProblem& problem) {
  constexpr Index least_points = 1 << 17;  // below this a transform takes less than the choosing
  const auto& loads = problem.loads;
  return problem.clock && !problem.stack && problem.grid.rank() >= 2 && !problem.must_march() &&
         problem.grid.points().size() >= least_points &&
         std::all_of(loads.begin(), loads.end(),
                     [](const ModalLoad& load) { return is_constant(load.schedule()); });
}

LiveRoute::LiveRoute(const SeparableProblem& problem, const Transform& transform,
                     const ModalState& state)
    : problem_(&problem),
      transform_(&transform),
      state_(&state),
      modes_(problem, transform.spectrum(), state),
      expansion_(transform.spectrum()) {}

void LiveRoute::build_steady_part(double settled) {
  if (steady_.absent()) steady_ = Array(transform_->storage());
  settled_ = settled;
  transform_->spectrum().for_each_row([&](const ModeRow& row) {
    for (Index i = 0; i < row.count; ++i) {
      const double p = problem_->polynomial(row.shift + row.eigenvalues[i]);
      steady_[row.offset + i] = p >= settled ? state_->constant[row.offset + i] / p : 0;
    }
  });
  transform_->inverse(steady_);
}

bool LiveRoute::build(Instant instant, std::span<double> values, SnapshotFinisher& finisher) {
  // A steady part serves from somewhat before the instant that it was made for, and ever after.
  const double settled_now = 1 / evolution_to(*problem_, instant).elapsed;
  const bool stale = !state_->constant.absent() && (steady_.absent() || settled_ < settled_now / 8);
  const double settled = stale ? settled_now : settled_;
  const auto box = modes_.select(instant, settled);
  if (!box || !expansion_.pays(*box)) return false;
  if (stale) {
    // It costs a transform, which a run with one late snapshot would never win back.
    if (!std::exchange(asked_before_, true)) return false;
    build_steady_part(settled);
  }
  expansion_.run(*box, modes_.coefficients(*box, instant, settled), steady_.data(), values,
                 finisher);
  return true;
}

}  // namespace modejump
