#include "solvers/modal/layers/stack.hpp"

#include <numeric>

#include "solvers/modal/transform/blocks.hpp"
#include "solvers/modal/transform/tasks.hpp"

namespace modejump {
namespace {

/// Calls `update(mode, line, work)` for each lateral mode, with a copy of its unknowns in `u` that
/// is then written back, and room for three times as many values.
template <class Update>
void update_ladders(const Stack& stack, const Spectrum& spectrum, double* u, Update update) {
  const std::vector<LateralMode> modes = stack.lateral_modes(spectrum);
  const Index n = stack.size();
  const Index stride = spectrum.modes().stride(stack.axis);
  // Neighbouring ladders share cache lines.
  const Index group = std::clamp<Index>(std::min(stride, std::ssize(modes)), 1, 32);
  Blocks blocks;
  blocks.reserve((group + 3) * n);
  run_tasks((std::ssize(modes) + group - 1) / group, 4 * n * std::ssize(modes), [&](Index task) {
    const LateralMode* own = &modes[task * group];
    const Index count = std::min(group, std::ssize(modes) - task * group);
    double* lines = blocks.mine();
    for (Index i = 0; i < n; ++i) {
      for (Index m = 0; m < count; ++m) lines[m * n + i] = u[own[m].offset + i * stride];
    }
    for (Index m = 0; m < count; ++m) update(own[m], lines + m * n, lines + group * n);
    for (Index i = 0; i < n; ++i) {
      for (Index m = 0; m < count; ++m) u[own[m].offset + i * stride] = lines[m * n + i];
    }
  });
}

/// Replaces x by (K + mu C + shift M)^-1 x. If that is singular, the last unknown is held at 0.
template <class Real>
void solve_in(const Stack& stack, double mu, double shift, double* x, double* work) {
  const Ladder& ladder = stack.ladder;
  const Index last = stack.size() - 1;
  Real heat = 0;
  Real heat_to_last = 0;
  const auto leak_at = [&](Index i) -> Real {
    return ladder.leak[i] + mu * stack.lateral[i] + shift * ladder.mass[i];
  };
  ladder.eliminate(leak_at, [&](Index i, Real pivot, Real next, Real ring) {
    const Real inverse = pivot == 0 ? 0 : 1 / pivot;
    heat += x[i] + (i == last ? heat_to_last : 0);
    const Real ratio = next * inverse;
    x[i] = static_cast<double>(heat * inverse);
    work[3 * i] = static_cast<double>(ratio);
    work[3 * i + 1] = static_cast<double>(ratio - work[3 * i]);
    work[3 * i + 2] = static_cast<double>(ring * inverse);
    heat_to_last += heat * ring * inverse;
    heat *= ratio;
  });
  Real value = x[last];
  for (Index i = last - 1; i >= 0; --i) {
    const Real ratio = Real{work[3 * i]} + work[3 * i + 1];
    value = (x[i] + work[3 * i + 2] * x[last]) + ratio * value;
    x[i] = static_cast<double>(value);
  }
}

/// Rounding errors add up along a ladder, so a long one takes extended precision.
void solve_ladder(const Stack& stack, double mu, double shift, double* x, double* work) {
  (stack.size() > 256 ? solve_in<long double> : solve_in<double>)(stack, mu, shift, x, work);
}

double remove_mean(const std::vector<double>& volume, double* x) {
  const auto mean = static_cast<double>(std::inner_product(volume.begin(), volume.end(), x, 0.0L) /
                                        std::accumulate(volume.begin(), volume.end(), 0.0L));
  for (std::size_t i = 0; i < volume.size(); ++i) x[i] -= mean;
  return mean;
}

}  // namespace

Stack::Stack(const Body& body, const Axis& along, int number, int across) : axis(number) {
  const Properties& properties = body.properties();
  const Polynomial& p = body.problem().polynomial;
  const auto cell_at = [&](Index i) {
    Point cell{};
    cell[axis] = i % along.cells;
    return cell;
  };
  const auto conductivity = [&](int a) {
    return [&, a](Index i) { return p.coefficient(1) * properties.conductivity(a)[cell_at(i)]; };
  };
  ladder = ladder_of(along, conductivity(axis), [&](Index i) {
    return body.layout().resistance(cell_at(i), cell_at(i + 1)) / p.coefficient(1);
  });
  volume = std::exchange(ladder.mass,
                         lumped(along, [&](Index i) { return properties.capacity()[cell_at(i)]; }));
  lateral = lumped(along, conductivity(across));
  const std::vector<double> losses =
      lumped(along, [&](Index i) { return p.coefficient(0) + properties.loss()[cell_at(i)]; });
  for (Index i = 0; i < size(); ++i) ladder.leak[i] += losses[i];
}

Ladder Stack::ladder_at(double mu) const {
  Ladder result = ladder;
  for (Index i = 0; i < size(); ++i) result.leak[i] += mu * lateral[i];
  return result;
}

std::vector<LateralMode> Stack::lateral_modes(const Spectrum& spectrum) const {
  const Box unknowns = spectrum.grid().unknowns();
  const Box starts = unknowns.with(axis, unknowns.first[axis], 1).within(spectrum.modes());
  std::vector<LateralMode> modes;
  modes.reserve(starts.size());
  Point slots = starts.first;
  for (Index row = starts.rows(); row > 0; --row, starts.next_row(slots)) {
    const double shift = spectrum.eigenvalue(slots, 1);
    const Index offset = spectrum.modes().offset(slots);
    for (Index i = 0; i < starts.count[0]; ++i) {
      modes.push_back({shift + spectrum.basis(0).eigenvalue(slots[0] + i), offset + i});
    }
  }
  return modes;
}

double Stack::solve_steady(const Spectrum& spectrum, std::span<double> f) const {
  const bool floats = ladder.floats();
  double imbalance = 0;  // one mode at most has mu = 0
  update_ladders(*this, spectrum, f.data(), [&](LateralMode mode, double* x, double* work) {
    const bool singular = floats && mode.eigenvalue == 0;
    if (singular) imbalance = remove_mean(volume, x);
    for (Index i = 0; i < size(); ++i) x[i] *= volume[i];
    solve_ladder(*this, mode.eigenvalue, 0, x, work);
    if (singular) remove_mean(volume, x);
  });
  return imbalance;
}

void Stack::step_explicitly(const Spectrum& spectrum, double dt, const double* f, double* u) const {
  const Index stride = spectrum.modes().stride(axis);
  const Index last = size() - 1;
  update_ladders(*this, spectrum, u, [&](LateralMode mode, double* x, double* flows) {
    for (Index i = 0; i <= last; ++i) flows[i] = ladder.link[i] * (x[i] - x[i < last ? i + 1 : 0]);
    for (Index i = 0; i <= last; ++i) {
      const double heat = volume[i] * f[mode.offset + i * stride] +
                          (flows[i > 0 ? i - 1 : last] - flows[i]) -
                          (ladder.leak[i] + mode.eigenvalue * lateral[i]) * x[i];
      x[i] += dt * heat / ladder.mass[i];
    }
  });
}

void Stack::step_implicitly(const Spectrum& spectrum, double dt, const double* f, double* u) const {
  const Index stride = spectrum.modes().stride(axis);
  const double shift = 1 / dt;
  update_ladders(*this, spectrum, u, [&](LateralMode mode, double* x, double* work) {
    for (Index i = 0; i < size(); ++i) {
      x[i] = shift * ladder.mass[i] * x[i] + volume[i] * f[mode.offset + i * stride];
    }
    solve_ladder(*this, mode.eigenvalue, shift, x, work);
  });
}

}  // namespace modejump
