// What fills the domain: [equation], [[region]] and [[contact]].
#include <fmt/core.h>

#include "io/input/case/sections.hpp"
#include "io/input/limits.hpp"

namespace modejump::input {
namespace {

const Words material_keys{"diffusivity", "conductivity", "density", "specific_heat", "loss"};

Words with_material_keys(Words keys) {
  keys.insert(keys.end(), material_keys.begin(), material_keys.end());
  return keys;
}

/// `form` is the table's conductivity or diffusivity.
Material read_material(const Entry& table, const Entry& form, const Grid& centres) {
  Material material{.conductivity = {}, .conductivity_key = form.value().name};
  for (const Entry& item : form.items(limits::axes)) {
    material.conductivity.push_back(read_field(item, centres));
  }
  const auto read_factor = [&](const char* key) -> std::optional<Field> {
    const auto factor = table.find(key);
    if (!factor) return std::nullopt;
    if (form.value().name != "conductivity") {
      factor->fail("goes with conductivity, not with diffusivity; remove it");
    }
    return read_field(*factor, centres);
  };
  material.density = read_factor("density");
  material.specific_heat = read_factor("specific_heat");
  if (const auto loss = table.find("loss")) material.loss = read_field(*loss, centres);
  return material;
}

void read_equation(const Entry& equation, const Grid& centres, Problem& problem) {
  equation.allow(with_material_keys({"polynomial", "reaction", "laplacian_of"}));
  if (const auto term = equation.find("reaction")) {
    problem.reaction = read_function(*term, problem.grid, argument::grad2);
  }
  if (const auto term = equation.find("laplacian_of")) {
    problem.laplacian_of = read_function(*term, problem.grid, argument::gradient);
  }
  const auto form = equation.at_most_one_of({"diffusivity", "conductivity", "polynomial"});
  if (!form) equation.fail("add one of diffusivity, conductivity and polynomial");
  if (form->value().name != "polynomial") {
    problem.material = read_material(equation, *form, centres);
    return;
  }
  std::vector<double> c;
  for (const Entry& item : form->items(limits::degree + 1)) c.push_back(item.real());
  if (!form->is(Value::Type::array) || c.empty()) {
    form->fail("must list the coefficients from c0 on, such as [0, 1, 1]");
  }
  for (const std::string& key : material_keys) {
    if (const auto other = equation.find(key)) {
      other->fail("goes with conductivity, not with polynomial; remove it");
    }
  }
  const Polynomial polynomial(c);
  const bool is_material =
      !problem.regions.empty() && polynomial.degree() == 1 && c[0] >= 0 && c[1] > 0;
  problem.material = is_material ? Material{.conductivity = {c[1]}, .loss = c[0]} : Material{};
  if (!is_material) problem.polynomial = polynomial;
}

Region read_region(const Entry& table, const Grid& centres, const Problem& problem) {
  table.allow(with_material_keys({"name", "box", "where", "surface", "staircase"}));
  Region region;
  if (const auto name = table.find("name")) region.name = read_dataset_name(*name);
  if (const auto box = table.find("box")) region.box = read_extent(*box, centres);
  if (const auto where = table.find("where")) region.where = read_field(*where, centres);
  const auto form = table.at_most_one_of({"diffusivity", "conductivity", "surface"});
  if (!form)
    table.fail("add a conductivity or a diffusivity for a material, or a surface for a void");
  const auto staircase = table.find("staircase");
  if (form->value().name != "surface") {
    if (staircase) staircase->fail("only a void's surface has an area to correct; remove it");
    region.filling = read_material(table, *form, centres);
    return region;
  }
  for (const std::string& key : material_keys) {
    if (const auto other = table.find(key))
      other->fail("a region with a surface is a void; remove it");
  }
  Void hole = read_void(*form, problem);
  hole.staircase = staircase && staircase->boolean();
  region.filling = std::move(hole);
  return region;
}

Contact read_contact(const Entry& table) {
  table.allow({"between", "resistance"});
  const Entry between = table.require("between", R"(["chip", "lid"])");
  const std::vector<Entry> names = between.items(2);
  if (names.size() != 2) between.fail(R"(must be the names of two regions, as in ["chip", "lid"])");
  return {{names[0].text(), names[1].text()}, table.require("resistance", "1e-4").real()};
}

}  // namespace

void read_materials(const Entry& root, Problem& problem) {
  const Grid centres = problem.grid.cell_centred();
  if (const auto regions = root.find("region")) {
    for (const Entry& table : regions->items(limits::regions)) {
      problem.regions.push_back(read_region(table, centres, problem));
    }
  }
  problem.material.reset();
  if (problem.regions.empty() || root.find("equation")) {
    read_equation(root.require("equation", "diffusivity = 1"), centres, problem);
  }
  if (const auto contacts = root.find("contact")) {
    for (const Entry& table : contacts->items(limits::regions)) {
      problem.contacts.push_back(read_contact(table));
    }
  }
}

}  // namespace modejump::input
