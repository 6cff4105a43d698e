// Where a result goes: named arrays with attributes, in an HDF5 file or in memory. A sink knows
// nothing of what they mean.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "solvers/problem/box.hpp"

namespace modejump {

struct Views;

enum class Element { float64, float32, int64, int32, uint8 };

constexpr int bytes_of(Element element) {
  if (element == Element::uint8) return 1;
  return element == Element::float32 || element == Element::int32 ? 4 : 8;
}

/// Points at numbers of any of those types.
struct Elements {
  Elements(const double* first) : type(Element::float64), data(first) {}
  Elements(const std::int64_t* first) : type(Element::int64), data(first) {}
  Elements(const std::int32_t* first) : type(Element::int32), data(first) {}
  Elements(const std::uint8_t* first) : type(Element::uint8), data(first) {}

  Element type;
  const void* data;
};

/// One number for each dimension, the slowest first.
using Extents = std::vector<Index>;
using Attribute = std::variant<std::string, double, std::int64_t>;

struct Variable {
  std::string path;  ///< "u", "probes/time"
  Element type = Element::float64;
  Extents shape;  ///< empty for a single number
  /// For each dimension, the path of the variable that holds its coordinates: an earlier one, or
  /// this one itself.
  std::vector<std::string> dimensions;
  /// If not empty, the variable starts with no rows, grows as they are written, and is stored in
  /// pieces of this shape.
  Extents chunk;
  int compression = 0;  ///< gzip level

  bool grows() const { return !chunk.empty(); }
  bool is_scale() const { return dimensions.size() == 1 && dimensions[0] == path; }
};

class Sink {
 public:
  using Work = std::function<void()>;

  virtual ~Sink() = default;

  /// The three stages of a result, which are collective. Everything below happens in their `work`.
  /// The first rank alone does that of the first and the last stage.
  virtual void lay_out(const Work& work) { work(); }
  /// Any number of times, and only to write rows. After each the result is whole and readable.
  virtual void extend(const Work& work) { work(); }
  /// `views`, if any, tell ParaView what to show.
  virtual void complete(const Work& work, const Views* /*views*/) { work(); }

  virtual void declare(const Variable& variable) = 0;
  /// The values have the variable's type, or are doubles for a float32. In `extend`, ranks give the
  /// same block of a variable with one dimension, and their own parts of any other.
  virtual void write(const std::string& path, const Extents& first, const Extents& count,
                     Elements values) = 0;
  virtual void write_text(const std::string& path, const std::string& text) = 0;
  /// The path of the result itself is "".
  virtual void set_attribute(const std::string& path, const std::string& name,
                             const Attribute& value) = 0;

  virtual bool is_in_memory() const { return false; }
  /// Where a sink in memory keeps this row, if it has such a variable of doubles; otherwise empty.
  /// Values that are computed there cost nothing to write.
  virtual std::span<double> row(const std::string& /*path*/, Index /*index*/) { return {}; }

  /// Declares a variable and writes all of it.
  void put(const Variable& variable, Elements values) {
    declare(variable);
    write(variable.path, Extents(variable.shape.size()), variable.shape, values);
  }
};

}  // namespace modejump
