// A sparse linear map from the data of a problem's loads to a few sums, such as the heat that each
// point gets from its surfaces, or the part of a probe that data determine.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "solvers/discrete/conduction.hpp"

namespace modejump {

class LoadMap {
 public:
  explicit LoadMap(Body body) : body_(std::move(body)) {}

  /// Adds `target.weight` times the value of a known node to the sum at `target.index`.
  void add_node(const Point& node, Tap target);
  /// Likewise for the sources at a point.
  void add_source(const Point& point, Tap target);
  /// Likewise for the heat that data send through each facet; those without weight are left out.
  void add_facets(int boundary, const Facets& facets, const std::vector<Closure>& closures,
                  const std::vector<Tap>& targets);

  /// Adds what one load gives, before its schedule.
  void apply(const AppliedLoad& load, double time, std::span<double> sums) const;

 private:
  /// Terms whose data are sampled together.
  struct Group {
    Patch patch;
    std::vector<Index> samples;
    std::vector<Tap> targets;
  };
  using Key = std::pair<int, AppliedLoad::Role>;  ///< a boundary, or -1 for the sources

  bool has_loads(Key key) const;
  void add_point(Key key, const Patch& patch, const Point& point, Tap target);

  Body body_;
  std::map<Key, Group> at_points_;
  std::multimap<Key, Group> at_facets_;
};

}  // namespace modejump
