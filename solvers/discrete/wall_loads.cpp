#include "solvers/discrete/wall_loads.hpp"

#include <algorithm>
#include <utility>

#include "solvers/problem/array.hpp"

namespace modejump {
namespace {

/// A function of the sum of some fields.
class WallImage : public FieldSource {
 public:
  WallImage(const PointFunction& function, std::vector<Field> terms)
      : function_(function), terms_(std::move(terms)) {}

  void fill(const Patch& patch, double time, std::span<double> values) const override {
    const Box& box = patch.box;
    std::fill(values.begin(), values.end(), 0.0);
    Array term(box.size());
    for (const Field& field : terms_) {
      field.sample(patch, time, term);
      for (Index i = 0; i < box.size(); ++i) values[i] += term[i];
    }
    Arguments arguments;
    arguments[argument::time] = {&time, true};
    arguments[argument::u] = {values.data()};
    std::vector<Array> coordinates;
    for (int a = 0; a < box.rank; ++a) {
      if (!function_.uses(a)) continue;
      double* next = coordinates.emplace_back(box.size()).data();
      arguments[a] = {next};
      box.for_each([&](const Point& point) { *next++ = patch.coordinate(a, point[a]); });
    }
    function_.kernel()(arguments, values);
  }

 private:
  const PointFunction& function_;
  std::vector<Field> terms_;
};

}  // namespace

std::vector<WallLoad> wall_loads(const Body& body, Instant instant) {
  std::vector<WallLoad> loads;
  for (const AppliedLoad& load : body.loads()) {
    if (load.boundary < 0) continue;
    const double factor = body.problem().factor(load.schedule(), instant);
    if (const auto face = body.shape().boundaries()[load.boundary].face) {
      loads.push_back({*face, load.role, load.field.scaled(factor), instant.time});
    }
  }
  return loads;
}

std::vector<WallLoad> wall_loads_of(const PointFunction& g, const Body& body, Instant instant) {
  const std::vector<WallLoad> given = wall_loads(body, instant);
  std::vector<WallLoad> loads;
  for (int a = 0; a < body.grid().rank(); ++a) {
    for (const int side : {0, 1}) {
      const bool exchanges = !body.problem().wall({a, side}).transfer.is_zero();
      if (!body.grid().axes[a].fixes_value(side) && !exchanges) continue;
      std::vector<Field> terms;
      for (const auto& [face, role, field, time] : given) {
        const bool is_here = face.axis == a && face.side == side;
        if (is_here && role == AppliedLoad::Role::value) terms.push_back(field);
      }
      const Field image(std::make_shared<WallImage>(g, std::move(terms)),
                        "equation.laplacian_of on " + body.grid().face_name({a, side}));
      loads.push_back({.face = {a, side}, .field = image, .time = instant.time});
    }
  }
  return loads;
}

}  // namespace modejump
