// A function of position and time that a problem is given: a number, a formula or stored data.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solvers/problem/grid.hpp"

namespace modejump {

using Position = std::array<double, limits::axes>;

/// Where a field is sampled: a box of a grid's points, or of one face's.
struct Patch {
  const Grid* grid = nullptr;
  Box box;  ///< on a face, the range along the face's own axis is [0, 1)
  std::optional<Face> face;
  /// Moves each cell's point onto this face of the cell. Stored data keep the cell's value.
  std::optional<Face> towards;

  /// The part of `face` that lies over `box`, whatever the box's range along the face's axis.
  static Patch on_face(const Grid& grid, const Box& box, Face face) {
    return {&grid, box.with(face.axis, 0, 1), face};
  }
  /// A face lies on the wall itself, also under cell centring.
  double coordinate(int axis, Index i) const {
    const Axis& along = grid->axes[axis];
    if (face && face->axis == axis) return along.edge(face->side * along.cells);
    return towards && towards->axis == axis ? along.edge(i + towards->side) : along.coordinate(i);
  }
  Position position(const Point& point) const;
  /// "x = 0.5, y = 1"
  std::string describe(const Point& point) const;
};

class FieldSource {
 public:
  virtual ~FieldSource() = default;
  virtual bool uses_time() const { return false; }
  /// Whether it has a value everywhere, and so can be sampled on any grid.
  virtual bool is_formula() const { return false; }
  /// False only if it is certain.
  virtual bool varies_along(int /*axis*/) const { return true; }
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
  bool varies_along(int axis) const { return source_ && source_->varies_along(axis); }
  bool is_formula() const { return source_ && source_->is_formula(); }
  const std::string& label() const { return label_; }
  Field scaled(double factor) const;

  /// Throws InputError, naming the point, if a value is not finite.
  void sample(const Patch& patch, double time, std::span<double> values) const;
  /// The two halves of `sample`, for a caller that first overwrites the values it does not need.
  void sample_unchecked(const Patch& patch, double time, std::span<double> values) const;
  void require_finite(const Patch& patch, double time, std::span<const double> values) const;
  /// The values at some of the patch's points, given by their offsets. Only these must be finite.
  std::vector<double> sample_at(const Patch& patch, double time,
                                const std::vector<Index>& offsets) const;

 private:
  std::shared_ptr<const FieldSource> source_;
  std::string label_;
  double factor_ = 1;
};

}  // namespace modejump
