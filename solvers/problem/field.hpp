// A function of position and time that a problem is given: a number, a formula or stored data.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "solvers/problem/grid.hpp"

namespace modejump {

using Position = std::array<double, limits::axes>;

/// Where a field is sampled: a box of a grid's points, or of one face's.
struct Patch {
  const Grid* grid = nullptr;
  Box box;  ///< on a face, the range along the face's own axis is [0, 1)
  std::optional<Face> face;

  /// The part of `face` that lies over `box`, whatever the box's range along the face's axis.
  static Patch on_face(const Grid& grid, const Box& box, Face face) {
    return {&grid, box.with(face.axis, 0, 1), face};
  }
  /// A face lies on the wall itself, also under cell centring.
  double coordinate(int axis, Index i) const {
    const Axis& along = grid->axes[axis];
    return face && face->axis == axis ? along.origin + face->side * along.size
                                      : along.coordinate(i);
  }
  Position position(const Point& point) const;
};

class FieldSource {
 public:
  virtual ~FieldSource() = default;
  virtual bool uses_time() const { return false; }
  /// Writes one value per point of the patch, which is never empty. Values need not be finite.
  /// Called by one thread at a time, outside parallel regions; it may use OpenMP itself.
  virtual void fill(const Patch& patch, double time, std::span<double> values) const = 0;
};

class Field {
 public:
  Field(double value = 0) : factor_(value) {}
  /// `label` begins messages about this field: "case.toml:9: initial.value".
  Field(std::shared_ptr<const FieldSource> source, std::string label);
  static Field from_function(std::function<double(const Position&, double time)> function,
                             bool uses_time = false);

  std::optional<double> constant() const;
  bool is_zero() const { return !source_ && factor_ == 0; }
  bool uses_time() const { return source_ && source_->uses_time(); }
  Field scaled(double factor) const;

  /// Throws InputError, naming the point, if a value is not finite.
  void sample(const Patch& patch, double time, std::span<double> values) const;
  /// The two halves of `sample`, for a caller that first overwrites the values it does not need.
  void sample_unchecked(const Patch& patch, double time, std::span<double> values) const;
  void require_finite(const Patch& patch, double time, std::span<const double> values) const;

 private:
  std::shared_ptr<const FieldSource> source_;
  std::string label_;
  double factor_ = 1;
};

}  // namespace modejump
