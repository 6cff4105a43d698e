#include "solvers/problem/body/properties.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "solvers/problem/array.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump {
namespace {

/// A property is the product of its factors.
struct Factor {
  std::string name;
  Field field;
};
using Property = std::function<std::vector<Factor>(const Material&)>;

Property conductivity_along(int axis) {
  return [axis](const Material& material) -> std::vector<Factor> {
    return {{material.conductivity_key,
             material.conductivity[material.conductivity.size() == 1 ? 0 : axis]}};
  };
}

std::vector<Factor> capacity_of(const Material& material) {
  return {{"density", material.density.value_or(1)},
          {"specific_heat", material.specific_heat.value_or(1)}};
}

std::vector<Factor> loss_of(const Material& material) { return {{"loss", material.loss}}; }

/// By region; null for a void.
std::vector<const Material*> materials_of(const Problem& problem) {
  std::vector<const Material*> materials{problem.material ? &*problem.material : nullptr};
  for (const Region& region : problem.regions) {
    materials.push_back(std::get_if<Material>(&region.filling));
  }
  return materials;
}

int conductivity_count(const Problem& problem) {
  std::size_t count = 1;
  for (const Material* material : materials_of(problem)) {
    if (material != nullptr) count = std::max(count, material->conductivity.size());
  }
  return static_cast<int>(count);
}

std::string table_of(int region) {
  return region == 0 ? "equation" : fmt::format("region[{}]", region - 1);
}

/// The cells on which a property has to be sampled.
Box shape_of(const Problem& problem, const Property& property) {
  const Box cells = problem.grid.cells();
  Box shape = Box::of(cells.rank, {});
  std::vector<double> constants;
  for (const Material* material : materials_of(problem)) {
    if (material == nullptr) continue;
    constants.push_back(1);
    for (const auto& [name, field] : property(*material)) {
      constants.back() *= field.constant().value_or(NAN);
      for (int a = 0; a < cells.rank; ++a) {
        if (field.varies_along(a)) shape.count[a] = cells.count[a];
      }
    }
  }
  const auto is_first = [&](double value) { return value == constants[0]; };
  if (std::all_of(constants.begin(), constants.end(), is_first)) return shape;
  const Box regions = RegionLayout::shape(problem);
  for (int a = 0; a < cells.rank; ++a) shape.count[a] = std::max(shape.count[a], regions.count[a]);
  return shape;
}

/// Each region's value, if all are sound constants; 1 for a void.
std::optional<std::vector<double>> constants_of(const Problem& problem, const Property& property) {
  std::vector<double> values;
  for (const Material* material : materials_of(problem)) {
    values.push_back(1);
    if (material == nullptr) continue;
    for (const Factor& factor : property(*material)) {
      values.back() *= factor.field.constant().value_or(NAN);
      if (!(values.back() > 0 && std::isnormal(values.back()))) return std::nullopt;
    }
  }
  return values;
}

CellArray<double> sample_property(const Problem& problem, const RegionLayout& layout,
                                  const Property& property) {
  const Grid centres = problem.grid.cell_centred();
  const Box shape = shape_of(problem, property);
  if (const auto constants = constants_of(problem, property); constants && shape.size() > 1) {
    CellArray<double> result = layout.regions().look_up(*constants);
    result.squeeze();
    return result;
  }
  CellArray<double> result(shape, 1);
  for (int r = 0; r <= std::ssize(problem.regions); ++r) {
    if (layout.material(r) == nullptr || layout.bounds(r).size() == 0) continue;
    const Patch patch{&centres, stored_part(layout.bounds(r), shape)};
    bool first = true;
    for (const Factor& factor : property(*layout.material(r))) {
      const auto constant = factor.field.constant();
      Array values(constant ? 0 : patch.box.size());
      if (!constant) factor.field.sample_unchecked(patch, 0, values);
      const bool may_be_zero = factor.name == "loss";
      Index i = 0;
      patch.box.for_each([&](const Point& cell) {
        const double value = constant ? *constant : values[i++];
        if (result.varies() && layout.region(cell) != r) return;
        const double product = first ? value : result[cell] * value;
        result.set(cell, product);
        if ((value > 0 && std::isnormal(product)) || (may_be_zero && value == 0)) return;
        throw InputError(
            table_of(r) + "." + factor.name,
            value > 0 && std::isfinite(value)
                ? "this property is beyond double precision; choose other units"
                : fmt::format("it is {} at {}, but it must be {} and finite; mend that, or make "
                              "such cells a void: a [[region]] with a surface",
                              value, patch.describe(cell), may_be_zero ? "0 or more" : "positive"));
      });
      first = false;
    }
  }
  result.squeeze();
  return result;
}

/// A capacity of 1 beside real ones is all but surely an oversight.
void remark_on_missing_capacity(const Problem& problem, const RegionLayout& layout,
                                std::vector<Remark>& remarks) {
  std::optional<int> with;
  std::optional<int> without;
  for (int r = static_cast<int>(problem.regions.size()); r >= 0; --r) {
    const Material* material = layout.material(r);
    if (material == nullptr || layout.bounds(r).size() == 0) continue;
    (material->density || material->specific_heat ? with : without) = r;
  }
  if (!with || !without) return;
  remarks.push_back(
      {table_of(*without),
       fmt::format("this material gives no heat capacity, so it gets 1, while {} gives "
                   "one; give every material a conductivity, a density and a "
                   "specific_heat",
                   table_of(*with))});
}

}  // namespace

Properties::Properties(const Problem& problem, const RegionLayout& layout,
                       std::vector<Remark>& remarks) {
  for (int a = 0; a < conductivity_count(problem); ++a) {
    conductivities_.push_back(sample_property(problem, layout, conductivity_along(a)));
  }
  loss_ = sample_property(problem, layout, loss_of);
  capacity_ = sample_property(problem, layout, capacity_of);
  if (problem.clock) {
    remark_on_missing_capacity(problem, layout, remarks);
  } else {
    capacity_ = 1;
  }
}

double Properties::memory(const Problem& problem) {
  std::vector<Property> properties{capacity_of, loss_of};
  for (int a = 0; a < conductivity_count(problem); ++a) properties.push_back(conductivity_along(a));
  double values = 0;
  for (const Property& property : properties) values += shape_of(problem, property).size();
  return sizeof(double) * values;
}

bool Properties::varies_along(int axis) const {
  const auto along = [&](const CellArray<double>& array) { return array.varies_along(axis); };
  return along(capacity_) || along(loss_) ||
         std::any_of(conductivities_.begin(), conductivities_.end(), along);
}

bool Properties::varies() const {
  for (int a = 0; a < limits::axes; ++a) {
    if (varies_along(a)) return true;
  }
  return false;
}

}  // namespace modejump
