// A key of a case with its value. It reads the value as one type or another, and words every
// refusal alike: "case.toml:12: time.dt = -1: must be positive".
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/input/case/document.hpp"
#include "io/input/case/readings.hpp"
#include "io/input/expression/parser.hpp"
#include "io/input/text.hpp"
#include "solvers/problem/box.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump::input {

class TableFiles;

/// The ends of a table that does not repeat, kept until the end of the run is known.
struct TableSpan {
  std::string label;
  double first_time = 0;
  double last_time = 0;
  double first_value = 0;
  double last_value = 0;
  bool breaks_off = false;  ///< a long record that is still changing at its end
};

/// What all entries of one case share.
struct Context {
  std::filesystem::path file;
  Parameters parameters;
  Words warnings;
  Readings readings;
  std::shared_ptr<TableFiles> table_files;
  std::vector<TableSpan> table_spans;

  /// Once, however often an entry is read.
  void warn(std::string message);
  /// The file that a path in the case names.
  std::filesystem::path resolve(const std::string& path) const;
};

/// "case.toml:12" or "--set"
std::string place_of(const Value& value, const std::filesystem::path& file);

class Entry {
 public:
  /// The whole document. Both arguments must outlive every entry.
  Entry(const Value& root, Context& context) : Entry(root, "", root, context) {}

  const Value& value() const { return *value_; }
  Context& context() const { return *context_; }
  Entry root() const { return {*root_, *context_}; }
  /// "source[0].value"
  const std::string& key() const { return key_; }
  bool is(Value::Type type) const { return value_->type == type; }
  /// "case.toml:12: time.dt"
  std::string label() const;

  [[noreturn]] void fail(std::string_view problem) const;
  void warn(std::string_view problem) const;
  /// Runs `work`, and blames this entry for the errors that it throws.
  template <class Work>
  auto blame(const Work& work) const {
    try {
      return work();
    } catch (const InputError& error) {
      fail(error.what());
    } catch (const RunError& error) {
      fail(error.what());
    }
  }

  /// Requires a table with no keys but these.
  void allow(const Words& keys) const;
  std::optional<Entry> find(std::string_view key) const;
  /// Refuses a table without `key`, showing `example` as a value to give it.
  Entry require(std::string_view key, std::string_view example) const;
  /// The one of these keys that is given, if any. Refuses two.
  std::optional<Entry> at_most_one_of(const Words& keys) const;
  /// The entries of a table, in the file's order.
  std::vector<Entry> members(Index most) const;
  /// The entries of an array. Any other value stands for an array of one.
  std::vector<Entry> items(Index most) const;

  /// Finite; from a number or a constant expression.
  double real() const;
  double positive() const;
  Index whole(Index least, Index most) const;
  bool boolean() const;
  const std::string& text() const;
  /// The position of this word among `choices`, whatever its case, hyphens and underscores.
  int choice(const Words& choices) const;
  /// An existing file.
  std::filesystem::path file() const;

 private:
  Entry(const Value& value, std::string key, const Value& root, Context& context)
      : value_(&value), key_(std::move(key)), root_(&root), context_(&context) {}

  Entry member(const Value& child) const;
  std::string message(std::string_view problem) const;
  void require_at_most(Index most) const;

  const Value* value_;
  std::string key_;
  const Value* root_;
  Context* context_;
};

}  // namespace modejump::input
