#include "solvers/discrete/probe_stencil.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

std::optional<LinearForm> mean_form(const Body& body, const Probe& probe) {
  const Grid& grid = body.grid();
  const auto region =
      probe.of ? std::optional(*body.problem().find_region(*probe.of) + 1) : std::nullopt;
  const Box points =
      grid.points_of(region ? body.layout().bounds(*region) : grid.cells_over(probe.box));
  const auto volume_of = [&](const ControlVolume& around) {
    return body.shape().volume(around.within(probe.box), region);
  };
  long double total = 0;
  ControlVolume::for_each(grid, points, [&](const auto& around) { total += volume_of(around); });
  if (total == 0) return std::nullopt;
  LinearForm form(body);
  ControlVolume::for_each(grid, points, [&](const ControlVolume& around) {
    form.add(around.point(), volume_of(around) / static_cast<double>(total));
  });
  return form;
}

LinearForm form_of(const Body& body, int number) {
  const Probe& probe = body.problem().probes[number];
  if (probe.kind == Probe::Kind::integral) return LinearForm(body);
  if (probe.kind == Probe::Kind::flow) {
    const auto& all = body.shape().boundaries();
    const auto is_named = [&](const Boundary& boundary) { return boundary.name == *probe.of; };
    return flow_form(body, std::find_if(all.begin(), all.end(), is_named) - all.begin());
  }
  const bool mean = probe.kind == Probe::Kind::mean;
  auto form = mean ? mean_form(body, probe) : interpolation_form(body, probe.at, true);
  if (form) return *std::move(form);
  const char* remedy = body.problem().mask ? "move it to where domain.mask is not zero"
                       : mean              ? "give a part of the body that holds cells"
                              : "it is in a void: move it into a cell of material, or probe the "
                                "void's flow";
  throw InputError(fmt::format("probe[{}].{}", number, mean ? "mean" : "at"),
                   fmt::format("\"{}\" lies outside the body; {}", probe.name, remedy));
}

void merge(std::vector<Tap>& taps) {
  const auto by_index = [](const Tap& a, const Tap& b) { return a.index < b.index; };
  if (!std::is_sorted(taps.begin(), taps.end(), by_index)) {
    std::stable_sort(taps.begin(), taps.end(), by_index);
  }
  std::size_t kept = 0;
  for (const Tap tap : taps) {
    if (kept > 0 && taps[kept - 1].index == tap.index) {
      taps[kept - 1].weight += tap.weight;
    } else {
      taps[kept++] = tap;
    }
  }
  taps.resize(kept);
}

double sum_of(const LoadMap& map, const AppliedLoad& load, double time) {
  double sum = 0;
  map.apply(load, time, {&sum, 1});
  return sum;
}

}  // namespace

ProbeStencil::ProbeStencil(const Body& body, int probe)
    : probe_(&body.problem().probes[probe]),
      form_(form_of(body, probe)),
      fixed_(fixed_parts(form_)) {
  merge(form_.taps);
}

std::vector<ProbeStencil::Fixed> ProbeStencil::fixed_parts(const LinearForm& form) {
  std::vector<Fixed> parts;
  for (std::size_t l = 0; l < form.body.loads().size(); ++l) {
    const AppliedLoad& load = form.body.loads()[l];
    if (load.field.uses_time()) {
      parts.push_back({l});
      continue;
    }
    const Fixed part{l, sum_of(form.values, load, 0), sum_of(form.rates, load, 0)};
    if (part.value != 0 || part.rate != 0) parts.push_back(part);
  }
  return parts;
}

double ProbeStencil::known_part(const LinearForm& form, const std::vector<Fixed>& fixed,
                                Instant instant) {
  const Problem& problem = form.body.problem();
  double total = 0;
  for (const Fixed& part : fixed) {
    const AppliedLoad& load = form.body.loads()[part.load];
    if (part.value != 0) total += part.value * problem.factor(load.schedule(), instant);
    if (part.rate != 0 && problem.clock) {
      total += part.rate * schedule_rate(load.schedule(), *problem.clock, instant);
    }
    if (!load.field.uses_time()) continue;
    const auto at = [&](const LoadMap& map, Instant when) {
      const double sum = sum_of(map, load, when.time);
      return sum == 0 ? 0 : sum * problem.factor(load.schedule(), when);
    };
    total += at(form.values, instant) + scheme_rate(*problem.clock, instant, [&](Instant when) {
               return at(form.rates, when);
             });
  }
  return total;
}

ProbeSeries ProbeStencil::known_series() const {
  ProbeSeries series;
  for (const Fixed& part : fixed_) {
    if (part.value == 0 && part.rate == 0) continue;
    series.push_back({&form_.body.loads()[part.load].schedule(), {}, {}, part.value, part.rate});
  }
  return series;
}

double ProbeStencil::initial_value() const {
  const Body& body = form_.body;
  const Instant first = body.problem().clock->first();
  const auto unbound = probe_->kind == Probe::Kind::point
                           ? interpolation_form(body, probe_->at, false)
                           : std::nullopt;
  const LinearForm& form = unbound ? *unbound : form_;
  std::vector<Index> offsets;
  for (const Tap& tap : form.taps) offsets.push_back(tap.index);
  const auto values =
      body.problem().initial.sample_at({&body.grid(), form.points}, first.time, offsets);
  long double sum = 0;
  for (std::size_t i = 0; i < values.size(); ++i) sum += form.taps[i].weight * values[i];
  return ranks::reduce(static_cast<double>(sum), ranks::Reduction::sum) +
         known_part(form, fixed_parts(form), first);
}

}  // namespace modejump
