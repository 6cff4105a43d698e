// A TOML document as a plain tree that keeps the order and the lines of its keys.
#pragma once

#include <limits>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace modejump::input {

struct Numbers;

struct Value {
  /// The line of every value in a document that was not read from a file.
  static constexpr int no_line = std::numeric_limits<int>::max();

  enum class Type { boolean, number, text, date, array, table, numbers };

  Type type = Type::table;
  std::string name;  ///< its key, if it is in a table
  int line = 0;      ///< 0 if an override gave it
  std::string text;  ///< the content of a text; the TOML spelling of any other single value
  double number = 0;
  std::vector<Value> children;
  std::shared_ptr<const Numbers> numbers;  ///< an array in memory, which no file can give

  /// Null if this is no table or has no such key.
  const Value* find(std::string_view key) const;
  Value* find(std::string_view key);
  /// Also of all that it holds.
  void set_line(int new_line);
};

/// Throws InputError, starting with "`source`:LINE", if the text is not TOML.
Value parse_document(std::string_view text, const std::string& source);

/// TOML that reads back as the same value, on one line.
std::string write_value(const Value& value);
std::string write_document(const Value& root);

}  // namespace modejump::input
