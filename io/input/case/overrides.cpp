#include "io/input/case/overrides.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <utility>

#include "io/input/limits.hpp"
#include "io/input/text.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump::input {
namespace {

/// "probe[0].at" has the parts "probe", "0" and "at".
Words split_key(std::string_view key) {
  Words parts(1);
  for (const char c : key) {
    if (c == '.' || c == '[') {
      parts.emplace_back();
    } else if (c != ']') {
      parts.back() += c;
    }
  }
  return parts;
}

bool is_key(const Words& parts) {
  return parts.size() <= limits::key_nesting && std::count(parts.begin(), parts.end(), "") == 0;
}

std::optional<std::size_t> as_position(std::string_view part) {
  std::size_t position = 0;
  const auto [end, error] = std::from_chars(part.begin(), part.end(), position);
  return error == std::errc() && end == part.end() ? std::optional(position) : std::nullopt;
}

/// A TOML value, or else a word or an expression whose quotes the shell took.
Value parse_value(std::string_view text) {
  if (text.empty()) throw InputError("the value is missing; write it after the =");
  if (text.find_first_of("[{\"'") != 0 && text.find_first_of("#\n") != std::string_view::npos) {
    return {.type = Value::Type::text, .text = std::string(text)};
  }
  try {
    Value document = parse_document(fmt::format("value = {}", text), "");
    if (document.children.size() == 1) {
      document.set_line(0);
      return std::move(document.children.front());
    }
  } catch (const InputError&) {
    if (text.find_first_of("[{\"'") != 0)
      return {.type = Value::Type::text, .text = std::string(text)};
  }
  throw InputError(
      "the value is not TOML; close every bracket, put words inside brackets in double quotes, and "
      "put the whole in single quotes for the shell: --set 'output.fields=[\"u\"]'");
}

/// The keys beside `key` that mean nothing once it has this value.
Words replaced_keys(std::string_view key, const Value& value) {
  if (key == "steps") return {"times", "end", "snapshots", "spacing"};
  if (key == "times") return {"steps", "end", "snapshots", "spacing"};
  if (key == "end") return {"steps", "times"};
  if (key == "diffusivity") return {"conductivity", "density", "specific_heat", "polynomial"};
  if (key == "polynomial")
    return {"conductivity", "density", "specific_heat", "diffusivity", "loss"};
  if (key == "conductivity") return {"diffusivity", "polynomial"};
  if (key == "flux") return {"gradient"};
  if (key == "gradient") return {"flux"};
  if (key == "at") return {"mean", "flow", "integral"};
  if (key == "mean") return {"at", "flow", "integral"};
  if (key == "flow") return {"at", "mean", "integral"};
  if (key == "integral") return {"at", "mean", "flow"};
  if (key == "cells") return {"spacing"};
  if (key == "spacing") return {"cells"};
  if (key == "points") return {"file"};
  if (key == "file") return {"points"};
  if (key == "scheme" && (folded(value.text) == "exact" || folded(value.text) == "adaptive")) {
    return {"dt", "damped_steps"};
  }
  if (key == "scheme" && folded(value.text) != "cranknicolson") return {"damped_steps"};
  return {};
}

/// Makes `value` the only child of a new table or array.
void wrap(Value& value, Value::Type type, std::string child_name) {
  Value wrapper{.type = type, .name = std::exchange(value.name, std::move(child_name))};
  wrapper.line = value.line;
  wrapper.children.push_back(std::move(value));
  value = std::move(wrapper);
}

Value& item_of(Value& list, std::size_t position) {
  if (list.type == Value::Type::table && list.children.empty()) list.type = Value::Type::array;
  if (list.type != Value::Type::array) wrap(list, Value::Type::array, "");
  if (position > list.children.size()) {
    throw InputError(fmt::format("{0} has {1} entries, counted from 0; {0}[{1}] adds one",
                                 list.name, list.children.size()));
  }
  return position == list.children.size() ? list.children.emplace_back() : list.children[position];
}

/// `value` as a table in which a key can be set.
Value& table_of(Value& value, bool is_condition) {
  if (value.type == Value::Type::table) return value;
  if (value.type == Value::Type::text && is_condition) {
    wrap(value, Value::Type::table, "kind");
    return value;
  }
  if (value.type != Value::Type::array) {
    throw InputError(fmt::format("{} is {}, which has no keys; set it as a whole", value.name,
                                 abridged(write_value(value))));
  }
  if (value.children.size() == 1) return table_of(value.children.front(), false);
  throw InputError(fmt::format("{0} has {1} entries; name one, as in {0}[0]", value.name,
                               value.children.size()));
}

void assign(Value& root, const Words& parts, Value value) {
  Value* target = &root;
  for (std::size_t depth = 0; depth < parts.size(); ++depth) {
    const std::string& part = parts[depth];
    if (const auto position = as_position(part); position && depth > 0) {
      target = &item_of(*target, *position);
      continue;
    }
    Value& table =
        table_of(*target, (parts[0] == "boundary" && depth == 2) || target->name == "surface");
    if (depth + 1 == parts.size() && parts[0] != "parameters") {
      for (const std::string& replaced : replaced_keys(part, value)) {
        std::erase_if(table.children,
                      [&](const Value& other) { return other.line > 0 && other.name == replaced; });
      }
    }
    target = table.find(part);
    if (target == nullptr) target = &table.children.emplace_back(Value{.name = part});
  }
  value.name = target->name;
  *target = std::move(value);
}

}  // namespace

void apply_override(Value& root, const std::string& assignment) {
  try {
    const std::string text = decode(assignment);
    const auto equals = text.find('=');
    const Words parts = split_key(trimmed(std::string_view(text).substr(0, equals)));
    if (equals == std::string::npos || !is_key(parts)) {
      throw InputError("write key=value, as in --set time.dt=1e-4 or --set 'probe[0].at=[0.5]'");
    }
    assign(root, parts, parse_value(trimmed(std::string_view(text).substr(equals + 1))));
  } catch (const InputError& error) {
    throw InputError(fmt::format("--set {}: {}", abridged(assignment), error.what()));
  }
}

void apply_setting(Value& root, const std::string& key, Value value) {
  try {
    const Words parts = split_key(key);
    if (!is_key(parts)) throw InputError("write a key such as time.dt or probe[0].at");
    value.set_line(0);
    assign(root, parts, std::move(value));
  } catch (const InputError& error) {
    throw InputError(fmt::format("--set {}: {}", abridged(key), error.what()));
  }
}

const Value& nearest_value(const Value& root, std::string_view key) {
  const Value* value = &root;
  for (const std::string& part : split_key(key)) {
    const auto position = as_position(part);
    const Value* child = position && *position < value->children.size()
                             ? &value->children[*position]
                             : value->find(part);
    if (child == nullptr) break;
    value = child;
  }
  return *value;
}

}  // namespace modejump::input
