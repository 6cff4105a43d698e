// A TOML document as a plain tree that keeps the order and the lines of its keys.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace modejump::input {

struct Value {
  enum class Type { boolean, number, text, date, array, table };

  Type type = Type::table;
  std::string name;  ///< its key, if it is in a table
  int line = 0;      ///< 0 if an override gave it
  std::string text;  ///< the content of a text; the TOML spelling of any other single value
  double number = 0;
  std::vector<Value> children;

  /// Null if this is no table or has no such key.
  const Value* find(std::string_view key) const;
  Value* find(std::string_view key);
};

/// Throws InputError, starting with "`source`:LINE", if the text is not TOML.
Value parse_document(std::string_view text, const std::string& source);

/// TOML that reads back as the same value, on one line.
std::string write_value(const Value& value);
std::string write_document(const Value& root);

}  // namespace modejump::input
