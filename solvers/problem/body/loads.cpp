#include "solvers/problem/body/loads.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "solvers/problem/array.hpp"
#include "solvers/problem/errors.hpp"
#include "solvers/problem/ranks.hpp"

namespace modejump {
namespace {

/// A source times the share of each point's part of the body that lies in its box and its region.
class ConfinedSource : public FieldSource {
 public:
  ConfinedSource(const Problem& problem, const BodyShape& shape, const Source& source)
      : shape_(shape), field_(source.field), box_(source.box.value_or(Extent{})) {
    Box cells = problem.grid.cells_over(box_);
    if (source.region) {
      region_ = *problem.find_region(*source.region) + 1;
      cells = cells.within(shape.layout().bounds(*region_));
    }
    points_ = problem.grid.points_of(cells);
  }

  /// It is zero beyond these.
  const Box& points() const { return points_; }

  bool uses_time() const override { return field_.uses_time(); }
  void fill(const Patch& patch, double time, std::span<double> values) const override {
    modejump::fill(values, 0);
    const Box part = patch.box.within(points_);
    Array given(part.size());
    field_.sample_unchecked({patch.grid, part}, time, given);
    Index i = 0;
    ControlVolume::for_each(shape_.grid(), part, [&](const ControlVolume& around) {
      const double inside = shape_.volume(around.within(box_), region_);
      if (inside > 0) {
        values[patch.box.offset(around.point())] = given[i] * (inside / shape_.volume(around));
      }
      ++i;
    });
  }

 private:
  const BodyShape& shape_;
  Field field_;
  Extent box_;
  std::optional<int> region_;
  Box points_;
};

/// A field that uses time, such as a moving spot, with a factor that is found anew for each time.
class RescaledSource : public FieldSource {
 public:
  RescaledSource(Field field, std::function<double(double time)> factor)
      : field_(std::move(field)), factor_(std::move(factor)) {}

  bool uses_time() const override { return true; }
  void fill(const Patch& patch, double time, std::span<double> values) const override {
    if (time != last_time_) last_factor_ = factor_(time);
    last_time_ = time;
    field_.scaled(last_factor_).sample_unchecked(patch, time, values);
  }

 private:
  Field field_;
  std::function<double(double)> factor_;
  mutable double last_time_ = NAN;
  mutable double last_factor_ = 0;
};

/// `total_at(time)` sums `field` over all that the load acts on.
Field with_power(const Load& load, const Field& field,
                 const std::function<Total(double time)>& total_at) {
  const auto factor = [&load, total_at](double time) {
    const Total total = total_at(time);
    if (std::abs(total.net) > 1e-9 * total.gross && std::isfinite(*load.power / total.net)) {
      return *load.power / total.net;
    }
    throw InputError(
        load.key + ".power",
        fmt::format("its shape adds up to nothing on this grid{}, so no multiple of it has this "
                    "power; check that it lies on the body, or use finer cells",
                    load.field.uses_time() ? fmt::format(" at t = {}", time) : ""));
  };
  if (!field.uses_time()) return field.scaled(factor(0));
  return {std::make_shared<RescaledSource>(field, factor), field.label()};
}

/// Those of a boundary, and of all others that have their condition from the same key.
std::vector<Facets> facets_under(const BodyShape& shape, int boundary) {
  const std::string& key = shape.boundaries()[boundary].surface->key;
  std::vector<Facets> all;
  for (int b = 0; b < std::ssize(shape.boundaries()); ++b) {
    if (b != boundary && (key.empty() || shape.boundaries()[b].surface->key != key)) continue;
    for (Facets& facets : shape.facets(b)) all.push_back(std::move(facets));
  }
  return all;
}

Field apply_source(const Problem& problem, const BodyShape& shape, const Source& source) {
  Field field = source.field;
  Box points = problem.grid.points();
  if (source.box || source.region) {
    const auto confined = std::make_shared<ConfinedSource>(problem, shape, source);
    field = {confined, source.field.label()};
    points = confined->points();
    Source unit;
    unit.field = 1;
    unit.box = source.box;
    unit.region = source.region;
    const Field share(std::make_shared<ConfinedSource>(problem, shape, unit), "");
    const double volume = over_volume(shape, share, 0, points.within(problem.grid.slab())).net;
    if (ranks::reduce(volume, ranks::Reduction::sum) == 0) {
      throw InputError(source.key + (source.region ? ".region" : ".box"),
                       "no part of the body lies in it, so the source would heat nothing; move it, "
                       "or use finer cells");
    }
  }
  if (!source.power) return field;
  return with_power(source, field, [&shape, field, points](double time) {
    // Later times are sampled by whichever rank needs them, so each sums them alone.
    if (field.uses_time()) return over_volume(shape, field, time, points);
    const Total own = over_volume(shape, field, time, points.within(shape.grid().slab()));
    std::array sums{own.net, own.gross};
    ranks::reduce(sums, ranks::Reduction::sum);
    return Total{sums[0], sums[1]};
  });
}

}  // namespace

Total over_volume(const BodyShape& shape, const Field& field, double time, const Box& points) {
  const Grid& grid = shape.grid();
  const int slowest = points.rank - 1;
  long double net = 0;
  long double gross = 0;
  if (points.size() == 0) return {};
  double unit = 1;
  for (const Axis& axis : grid.axes) unit *= axis.spacing();
  if (const auto value = field.constant(); value && shape.mask().empty()) {
    for (int a = 0; a < points.rank; ++a) {
      long double sum = 0;
      for (Index i = 0; i < points.count[a]; ++i) sum += grid.axes[a].weight(points.first[a] + i);
      unit *= static_cast<double>(sum);
    }
    return {*value * unit, std::abs(*value) * unit};
  }
  // A few layers at a time, so that this takes no field of memory.
  const Index layers = std::max<Index>(1, (1 << 18) / points.stride(slowest));
  Array values(points.with(slowest, 0, std::min(layers, points.count[slowest])).size());
  for (Index first = 0; first < points.count[slowest]; first += layers) {
    const Patch patch{&grid,
                      points.with(slowest, points.first[slowest] + first, layers).within(points)};
    field.sample_unchecked(patch, time, values);
    const Index length = patch.box.count[0];
#pragma omp parallel for reduction(+ : net, gross) if (patch.box.size() >= parallel_threshold)
    for (Index row = 0; row < patch.box.rows(); ++row) {
      ControlVolume around(grid, patch.box.point(row * length));
      const double across = unit * grid.weight(around.point(), 1);
      Total total;
      for (Index i = 0, x = patch.box.first[0]; i < length; ++i, ++x) {
        double volume = across * grid.axes[0].weight(x);
        if (!shape.mask().empty()) {
          around.move(0, x);
          volume = shape.volume(around);
        }
        // A value that is not finite is either never used, or refused where it is.
        const double heat = volume * values[row * length + i];
        if (std::isfinite(heat)) total = {total.net + heat, total.gross + std::abs(heat)};
      }
      net += total.net;
      gross += total.gross;
    }
  }
  return {static_cast<double>(net), static_cast<double>(gross)};
}

Total over_area(const std::vector<Facets>& all, const Field& field, double time) {
  long double net = 0;
  long double gross = 0;
  for (const Facets& facets : all) {
    const std::vector<double> values = facets.sample(field, time);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double heat = values[i] * facets.items[i].area * facets.items[i].slant;
      net += heat;
      gross += std::abs(heat);
    }
  }
  return {static_cast<double>(net), static_cast<double>(gross)};
}

std::vector<AppliedLoad> apply_loads(const Problem& problem, const BodyShape& shape) {
  using Role = AppliedLoad::Role;
  std::vector<AppliedLoad> loads;
  const auto acts = [](const Load& load) { return !load.field.is_zero() || load.power; };
  for (const Source& source : problem.sources) {
    if (acts(source))
      loads.push_back({&source, Role::source, -1, apply_source(problem, shape, source)});
  }
  for (int b = 0; b < std::ssize(shape.boundaries()); ++b) {
    const Surface& surface = *shape.boundaries()[b].surface;
    const auto add = [&](const std::vector<Load>& list, Role role) {
      for (const Load& load : list) {
        if (!acts(load)) continue;
        Field& field = loads.emplace_back(AppliedLoad{&load, role, b, load.field}).field;
        if (!load.power) continue;
        field = with_power(load, field, [&load, all = facets_under(shape, b)](double time) {
          return over_area(all, load.field, time);
        });
      }
    };
    add(surface.values, Role::value);
    add(surface.gradients, Role::gradient);
    add(surface.fluxes, Role::flux);
  }
  return loads;
}

}  // namespace modejump
