#include "solvers/nonlinear/chatter_watch.hpp"

#include <fmt/core.h>

#include <utility>

#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

bool switches_with_u(const std::shared_ptr<const PointFunction>& term) {
  return term && term->switches_with(argument::u);
}

}  // namespace

ChatterWatch::ChatterWatch(SemilinearSystem& system, double tolerance)
    : system_(system),
      tolerance_(tolerance),
      can_switch_(switches_with_u(system.problem().reaction) ||
                  switches_with_u(system.problem().laplacian_of)),
      time_(system.problem().clock->start) {}

void ChatterWatch::look(Integrator& integrator, double now, double end) {
  constexpr Index window = 2000;
  if (!can_switch_ || ++steps_ % window != 0) return;
  const double length = (now - std::exchange(time_, now)) / window;
  Array earlier = std::move(u_);
  if (end - now < 1e6 * length) return;

  u_ = system_.make_array();
  Array& u = integrator.state(1);
  system_.modes().combine(1, u, 0, u_.data());
  if (earlier.absent()) return;
  system_.modes().combine(-1, u, 1, earlier.data());
  const double allowed = std::min(0.1 * window * tolerance_, 0.01) * system_.largest(u);
  if (system_.largest(earlier) > allowed) return;
  throw RunError(fmt::format(
      "by t = {:.10g} a term switches back and forth with u, and keeps the steps near {:.1g}; "
      "smooth the switch, as with (1 + tanh((u - 1) / 0.01)) / 2 for u > 1",
      now, length));
}

}  // namespace modejump
