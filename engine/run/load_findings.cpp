#include "engine/run/load_findings.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "solvers/problem/body/resolution.hpp"
#include "solvers/time/delivery.hpp"

namespace modejump {
namespace {

/// Empty if the grid gets the load's total right.
std::string spatial_fault(const Body& body, const AppliedLoad& load, double power, double time) {
  const auto finer = finer_total(body, load, time);
  if (!finer || !(std::abs(power - finer->net) > 0.05 * finer->gross)) return "";
  return fmt::format(
      "the grid does not resolve this {}: it brings {:.4g} in all, and about {:.4g} when sampled "
      "between "
      "the grid's points; use finer cells there, or give the total as power",
      load.role == AppliedLoad::Role::source ? "source" : "flux", power, finer->net);
}

/// Empty if the scheme gets the load's total right. `power` is absent for a value or an ambient.
std::string temporal_fault(const Schedule& schedule, const Clock& clock, Level last,
                           std::optional<double> power) {
  if (is_constant(schedule) || !clock.has_levels() || last == 0) return "";
  constexpr const char* remedy =
      "This is the scheme's own result; use a smaller time.dt, or time.scheme = \"exact\"";
  const auto* sine = std::get_if<SineSchedule>(&schedule);
  if (sine != nullptr && sine->period <= 2 * clock.dt) {
    return fmt::format(
        "steps of {:g} cannot follow a sine of period {:g}, and see another load. {}", clock.dt,
        sine->period, remedy);
  }
  const Delivery delivery = delivery_of(schedule, clock, last);
  const double error = std::abs(delivery.sampled - delivery.exact) / delivery.gross;
  if (!(error > 0.01)) return "";
  const bool has_total = power.value_or(0) != 0;
  const double scale = has_total ? *power : 1 / (delivery.until - clock.start);
  return fmt::format(
      "steps of {:g} sample this schedule so coarsely that up to t = {:.6g} {} {:.4g} in place of "
      "{:.4g}, off by "
      "{:.0f}%. {}",
      clock.dt, delivery.until, has_total ? "the load delivers" : "its mean is",
      scale * delivery.sampled, scale * delivery.exact, 100 * error, remedy);
}

}  // namespace

void report_loads(const Job& job, const Body& body) {
  const auto& clock = body.problem().clock;
  // A scheme may never sample a field at the start.
  const double time = clock ? clock->at(1).time : 0;
  const AppliedLoad* previous = nullptr;
  std::set<std::pair<std::string, bool>> warned;  // one condition may cover several faces
  for (const AppliedLoad& load : body.loads()) {
    const std::string& key = load.given->key;
    const auto warn = [&](bool spatial, const std::string& text) {
      if (text.empty() || !warned.emplace(key, spatial).second) return;
      job.warn(fmt::format("{}: {}: {}", job.input.locate(key), key, text));
    };
    const Boundary* boundary =
        load.boundary < 0 ? nullptr : &body.shape().boundaries()[load.boundary];
    std::optional<double> power;
    if (load.role != AppliedLoad::Role::value &&
        (boundary == nullptr || !boundary->fixes_value())) {
      power = body.power(load, time);
      // An expression in t may have become several terms.
      if (previous == nullptr || previous->given->key != key ||
          previous->boundary != load.boundary) {
        job.summary.loads.push_back(
            {boundary == nullptr || boundary->name.empty() ? key : boundary->name, 0});
      }
      job.summary.loads.back().power += *power;
      previous = &load;
      warn(true, spatial_fault(body, load, *power, time));
    }
    if (clock && !load.field.uses_time()) {
      warn(false, temporal_fault(load.schedule(), *clock, job.input.snapshots.back().level, power));
    }
  }
}

}  // namespace modejump
