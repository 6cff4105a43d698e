#include "solvers/discrete/load_map.hpp"

#include <algorithm>

namespace modejump {

bool LoadMap::has_loads(Key key) const {
  return std::any_of(body_.loads().begin(), body_.loads().end(), [&](const AppliedLoad& load) {
    return Key{load.boundary, load.role} == key;
  });
}

void LoadMap::add_point(Key key, const Patch& patch, const Point& point, Tap target) {
  if (!at_points_.contains(key) && !has_loads(key)) return;
  Group& group = at_points_[key];
  group.patch = patch;
  group.samples.push_back(patch.box.offset(point));
  group.targets.push_back(target);
}

void LoadMap::add_node(const Point& node, Tap target) {
  const Grid& grid = body_.grid();
  const std::vector<int> holders = body_.shape().holders(node);
  target.weight /= static_cast<double>(holders.size());
  for (const int b : holders) {
    const auto face = body_.shape().boundaries()[b].face;
    Point point = node;
    if (face) point[face->axis] = 0;
    add_point({b, AppliedLoad::Role::value},
              face ? Patch::on_face(grid, grid.points(), *face) : Patch{&grid, grid.points()},
              point, target);
  }
}

void LoadMap::add_source(const Point& point, Tap target) {
  add_point({-1, AppliedLoad::Role::source}, {&body_.grid(), body_.grid().points()}, point, target);
}

void LoadMap::add_facets(int boundary, const Facets& facets, const std::vector<Closure>& closures,
                         const std::vector<Tap>& targets) {
  using Role = AppliedLoad::Role;
  for (const Role role : {Role::value, Role::gradient, Role::flux}) {
    if (!has_loads({boundary, role})) continue;
    Group group{facets.patch};
    for (std::size_t i = 0; i < targets.size(); ++i) {
      const double weight = targets[i].weight * closures[i].per(role);
      if (weight == 0) continue;
      group.samples.push_back(facets.samples[i]);
      group.targets.push_back({targets[i].index, weight});
    }
    at_facets_.emplace(Key{boundary, role}, std::move(group));
  }
}

void LoadMap::apply(const AppliedLoad& load, double time, std::span<double> sums) const {
  const auto add = [&](const auto& groups) {
    for (auto [at, end] = groups.equal_range({load.boundary, load.role}); at != end; ++at) {
      const auto& [patch, samples, targets] = at->second;
      const std::vector<double> data = load.field.sample_at(patch, time, samples);
      for (std::size_t i = 0; i < data.size(); ++i) {
        sums[targets[i].index] += targets[i].weight * data[i];
      }
    }
  };
  add(at_points_);
  add(at_facets_);
}

}  // namespace modejump
