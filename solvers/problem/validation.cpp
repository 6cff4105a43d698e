// What makes a problem meaningless, whoever has built it. Faults that only show in the values of
// its fields are found when its Body is sampled.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "solvers/problem/problem.hpp"
#include "solvers/problem/require.hpp"

namespace modejump {
namespace {

class Validator {
 public:
  explicit Validator(const Problem& problem) : problem_(problem), grid_(problem.grid) {}

  void run() const {
    validate(grid_);
    check_equation();
    for (int a = 0; a < grid_.rank(); ++a) {
      for (const int side : {0, 1}) check_wall({a, side});
    }
    check_mask();
    check_regions();
    check_contacts();
    for (const Source& source : problem_.sources) {
      if (source.box) check_overlap(source.key + ".box", *source.box);
      if (source.region) require_material(source.key + ".region", *source.region);
    }
    for (std::size_t i = 0; i < problem_.probes.size(); ++i) {
      check_probe(fmt::format("probe[{}]", i), problem_.probes[i]);
    }
    validate_nonlinear(problem_);
  }

 private:
  int degree() const { return problem_.polynomial.degree(); }
  bool on_nodes() const { return grid_.axes[0].centering == Centering::node; }

  static void check_fixed(const std::string& key, const Field& field) {
    require(!field.uses_time(), key, "this cannot change with time; remove t");
  }

  void check_material(const std::string& table, const Material& material) const {
    const auto check = [&](const std::string& name, const Field& field, bool may_be_zero) {
      const double value = field.constant().value_or(1);
      require(std::isfinite(value) && (value > 0 || (may_be_zero && value == 0)),
              table + "." + name, "found {}, but it must be {} and finite; give such a number",
              value, may_be_zero ? "0 or more" : "positive");
      check_fixed(table + "." + name, field);
    };
    const auto count = std::ssize(material.conductivity);
    require(count == 1 || count == grid_.rank(), table + "." + material.conductivity_key,
            "give one value, or one for each of the {} axes", grid_.rank());
    for (const Field& field : material.conductivity) check(material.conductivity_key, field, false);
    if (material.density) check("density", *material.density, false);
    if (material.specific_heat) check("specific_heat", *material.specific_heat, false);
    check("loss", material.loss, true);
  }

  void check_equation() const {
    const std::vector<double>& c = problem_.polynomial.coefficients();
    require(degree() <= limits::degree &&
                std::all_of(c.begin(), c.end(), [](double value) { return std::isfinite(value); }),
            "equation.polynomial", "give 1 to {} finite coefficients", limits::degree + 1);
    require(problem_.material || !problem_.regions.empty(), "equation",
            "[equation] is missing; add it, such as with diffusivity = 1");
    if (problem_.material) check_material("equation", *problem_.material);
    if (c == std::vector{0.0, 1.0}) return;
    require(
        problem_.regions.empty() && problem_.material, "equation.polynomial",
        "regions need an equation of second order that conducts, and this polynomial {}; remove "
        "the regions, or give a conductivity or a diffusivity",
        degree() > 1 ? fmt::format("is of order {}", 2 * degree()) : "does not");
    const Material& material = *problem_.material;
    require(material.conductivity.size() == 1 && material.conductivity[0].constant() &&
                material.density.value_or(1).constant() &&
                material.specific_heat.value_or(1).constant() && material.loss.is_zero(),
            "equation.polynomial",
            "a polynomial keeps one material, whose loss is c0; remove the other properties");
  }

  void check_surface(const std::string& key, const Surface& surface) const {
    const double conductivity = problem_.polynomial.coefficient(1);
    const auto check_ratio = [&](const std::string& name, const Field& field) {
      require(conductivity != 0, key + name,
              "needs a conductivity, but the equation's coefficient of A is 0; give the equation "
              "one, or use a neumann condition with a gradient");
      require(std::isfinite(field.constant().value_or(1) / conductivity), key + name,
              "overflows when divided by the conductivity; choose other units");
    };
    for (const Load& flux : surface.fluxes) check_ratio(".flux", flux.field);
    if (surface.transfer.is_zero()) return;
    require(surface.transfer.constant().value_or(0) >= 0, key + ".transfer",
            "must not be negative; heat flows from warm to cold");
    check_fixed(key + ".transfer", surface.transfer);
    check_ratio(".transfer", surface.transfer);
    require(conductivity > 0, key + ".transfer",
            "needs a positive conductivity, but the equation's coefficient of A is negative; use a "
            "dirichlet or neumann condition");
  }

  void check_wall(Face face) const {
    const Axis& axis = grid_.axes[face.axis];
    const Surface& surface = problem_.wall(face);
    const WallKind kind = axis.walls[face.side];
    const std::string key = surface.key.empty() ? "boundary." + grid_.face_name(face) : surface.key;
    check_surface(key, surface);
    require(axis.has_wall(face.side) ||
                (kind == WallKind::neumann && surface.fluxes.empty() && surface.gradients.empty()),
            key, "there is no wall at r = 0; remove this condition, or let r start above 0");
    if (kind == WallKind::periodic) {
      require(axis.geometry == Geometry::box, key,
              "a radius cannot be periodic; give r_max a condition of its own");
      require(axis.walls[1 - face.side] == kind, key,
              "{} is periodic, but {} is not; make both sides periodic, or neither",
              grid_.face_name(face), grid_.face_name({face.axis, 1 - face.side}));
    }
    if (kind != WallKind::clamped) return;
    require(degree() == 2, key,
            "needs an equation.polynomial of degree 2, not {}; give one such as [0, 0, 1], or use "
            "\"dirichlet\"",
            degree());
    require(on_nodes(), key, "needs node centring; set domain.centering = \"node\"");
    require(grid_.rank() <= limits::object_axes, key,
            "clamped walls take 1 to 3 axes; use \"dirichlet\" for hinged ones");
  }

  void check_mask() const {
    if (!problem_.mask) return;
    require(on_nodes(), "domain.mask",
            "a mask needs node centring; set domain.centering = \"node\"");
    require(degree() == 1, "domain.mask",
            "a mask needs an equation of degree 1, not {}; remove the mask, or give a diffusivity, "
            "a conductivity or a polynomial [c0, c1]",
            degree());
    require(!problem_.mask->uses_time(), "domain.mask",
            "the body cannot change with time; remove t");
  }

  void check_extent(const std::string& key, const Extent& box) const {
    for (int a = 0; a < grid_.rank(); ++a) {
      require(box[a].low < box[a].high, key + "." + grid_.axis_name(a),
              "the edges {} and {} do not rise; give the lower one first", box[a].low, box[a].high);
    }
  }

  void check_overlap(const std::string& key, const Extent& box) const {
    check_extent(key, box);
    for (int a = 0; a < grid_.rank(); ++a) {
      const Axis& axis = grid_.axes[a];
      require(box[a].high > axis.origin && box[a].low < axis.edge(axis.cells), key,
              "it lies outside the domain; give {} from {:.15g} to {:.15g}", grid_.axis_name(a),
              axis.origin, axis.edge(axis.cells));
    }
  }

  void check_regions() const {
    require(problem_.regions.empty() || grid_.rank() <= limits::object_axes, "region",
            "regions take 1 to 3 axes, and there are {}; give the conductivity as a field",
            grid_.rank());
    require(std::ssize(problem_.regions) <= limits::regions, "region", "give at most {}",
            limits::regions);
    std::set<std::string> names;
    for (std::size_t r = 0; r < problem_.regions.size(); ++r) {
      const Region& region = problem_.regions[r];
      const std::string key = fmt::format("region[{}]", r);
      require(region.name.empty() || names.insert(region.name).second, key + ".name",
              "an earlier region is called \"{}\" too; choose another name", region.name);
      require(!problem_.find_face(region.name), key + ".name",
              "\"{}\" is a face of the box; choose another name", region.name);
      check_extent(key + ".box", region.box);
      check_fixed(key + ".where", region.where);
      if (const auto* hole = std::get_if<Void>(&region.filling)) {
        require(hole->kind != WallKind::periodic && hole->kind != WallKind::clamped,
                key + ".surface", "a void's surface is dirichlet, neumann or robin; choose one");
        check_surface(key + ".surface", hole->surface);
      } else {
        check_material(key, std::get<Material>(region.filling));
      }
    }
  }

  /// Of the named regions with this kind of filling.
  template <class Filling>
  std::vector<std::string> names_of() const {
    std::vector<std::string> names;
    for (const Region& region : problem_.regions) {
      if (!region.name.empty() && std::holds_alternative<Filling>(region.filling)) {
        names.push_back(region.name);
      }
    }
    return names;
  }

  void require_material(const std::string& key, const std::string& name) const {
    const auto found = problem_.find_region(name);
    if (found && std::holds_alternative<Material>(problem_.regions[*found].filling)) return;
    const auto names = names_of<Material>();
    require(false, key, "{} \"{}\"; {}",
            found ? "there is only a void called" : "no region is called", name,
            names.empty() ? "give a [[region]] of material this name"
                          : fmt::format("give one of {}", fmt::join(names, ", ")));
  }

  void check_contacts() const {
    std::set<std::pair<std::string, std::string>> pairs;
    for (std::size_t i = 0; i < problem_.contacts.size(); ++i) {
      const auto& [between, resistance] = problem_.contacts[i];
      const std::string key = fmt::format("contact[{}]", i);
      require(
          !on_nodes(), key,
          "u jumps across a contact, which a node cannot show; set domain.centering = \"cell\"");
      for (const std::string& name : between) require_material(key + ".between", name);
      require(between[0] != between[1], key + ".between", "name two different regions");
      require(pairs.insert(std::minmax(between[0], between[1])).second, key + ".between",
              "an earlier contact joins these regions; keep one");
      require(resistance >= 0 && std::isfinite(resistance), key + ".resistance",
              "found {}, but it must be 0 or more and finite; give such a number", resistance);
    }
  }

  void check_flow(const std::string& key, const std::string& name) const {
    require(degree() == 1, key,
            "a flow needs an equation of degree 1, not {}; probe points beside the wall instead",
            degree());
    std::vector<std::string> names = names_of<Void>();
    for (int a = 0; a < grid_.rank(); ++a) {
      for (const int side : {0, 1}) {
        if (grid_.axes[a].has_wall(side)) names.push_back(grid_.face_name({a, side}));
      }
    }
    if (problem_.mask) names.emplace_back("mask");
    require(std::count(names.begin(), names.end(), name) > 0, key,
            "no face or void is called \"{}\"; give one of {}", name, fmt::join(names, ", "));
  }

  void check_probe(const std::string& key, const Probe& probe) const {
    if (probe.kind == Probe::Kind::integral) return;
    if (probe.kind == Probe::Kind::flow) return check_flow(key + ".flow", probe.of.value_or(""));
    if (probe.kind == Probe::Kind::mean) {
      return probe.of ? require_material(key + ".mean", *probe.of)
                      : check_overlap(key + ".mean", probe.box);
    }
    for (int a = 0; a < grid_.rank(); ++a) {
      const Axis& axis = grid_.axes[a];
      const double end = axis.edge(axis.cells);
      require(probe.at[a] >= axis.origin - axis.slack() && probe.at[a] <= end + axis.slack(),
              key + ".at", "probe \"{}\" lies outside the box; give {} from {:.15g} to {:.15g}",
              probe.name, grid_.axis_name(a), axis.origin, end);
    }
  }

  const Problem& problem_;
  const Grid& grid_;
};

}  // namespace

void validate(const Problem& problem) { Validator(problem).run(); }

}  // namespace modejump
