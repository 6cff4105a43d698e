#include "solvers/problem/problem.hpp"

#include <algorithm>

namespace modejump {

std::optional<int> Problem::find_region(const std::string& name) const {
  for (int r = 0; r < std::ssize(regions) && !name.empty(); ++r) {
    if (regions[r].name == name) return r;
  }
  return std::nullopt;
}

std::optional<Face> Problem::find_face(const std::string& name) const {
  for (int a = 0; a < grid.rank(); ++a) {
    for (const int side : {0, 1}) {
      if (grid.axes[a].has_wall(side) && grid.face_name({a, side}) == name) return Face{a, side};
    }
  }
  return std::nullopt;
}

std::vector<const Load*> Problem::loads() const {
  std::vector<const Load*> all;
  const auto add = [&](const auto& list) {
    for (const Load& load : list) {
      if (!load.field.is_zero()) all.push_back(&load);
    }
  };
  const auto add_surface = [&](const Surface& surface) {
    for (const auto* list : {&surface.values, &surface.gradients, &surface.fluxes}) add(*list);
  };
  add(sources);
  for (int a = 0; a < grid.rank(); ++a) {
    for (const Surface& surface : walls[a]) add_surface(surface);
  }
  for (const Region& region : regions) {
    if (const auto* hole = std::get_if<Void>(&region.filling)) add_surface(hole->surface);
  }
  if (mask) add_surface(outside);
  return all;
}

bool Problem::must_march() const {
  const auto all = loads();
  return clock &&
         std::any_of(all.begin(), all.end(), [](auto* load) { return load->field.uses_time(); });
}

}  // namespace modejump
