// A case, or parts of one, that a program gives instead of writing files.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "io/input/case/document.hpp"
#include "io/input/data/stored_array.hpp"
#include "solvers/problem/array.hpp"

namespace modejump::input {

/// What a value of the type `numbers` holds, with the last dimension fastest.
struct Numbers {
  Shape shape;
  Array values;
};

struct InMemory {
  /// In place of the file's text. The file's name then only labels it, and gives its folder.
  std::optional<Value> document;
  /// Dotted keys and their values, which come before the overrides.
  std::vector<std::pair<std::string, Value>> settings;
  bool needs_snapshots = true;  ///< false for a caller that picks its instants later
};

Value number_value(double number);
/// Copies the values. Throws InputError if the shape does not fit them.
Value numbers_value(const Shape& shape, std::span<const double> values);

/// Spells out, as lists, the `numbers` under keys that take a list. All others are fields or rows.
void spell_out_lists(Value& root);

std::unique_ptr<StoredArray> open_numbers(const Value& value);

}  // namespace modejump::input
