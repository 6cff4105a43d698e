#include "io/input/case/document.hpp"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>
#include <utility>

#include "io/input/limits.hpp"
#include "io/input/text.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump::input {
namespace {

/// The position after the string that opens at `at`.
std::size_t skip_string(std::string_view text, std::size_t at) {
  const char quote = text[at];
  const std::string triple(3, quote);
  const bool multiline = text.substr(at).starts_with(triple);
  for (at += multiline ? 3 : 1; at < text.size(); ++at) {
    if (text[at] == '\\' && quote == '"') {
      ++at;
    } else if (multiline && text.substr(at).starts_with(triple)) {
      return text.find_first_not_of(quote, at);
    } else if (!multiline && (text[at] == quote || text[at] == '\n')) {
      return at + 1;
    }
  }
  return at;
}

[[noreturn]] void fail_at_line(std::string_view text, const std::string& source, std::size_t line,
                               std::string_view problem) {
  for (std::size_t passed = 1; passed < line; ++passed) text.remove_prefix(text.find('\n') + 1);
  throw InputError(fmt::format("{}:{}: {}: {}", source, line,
                               abridged(trimmed(text.substr(0, text.find('\n')))), problem));
}

/// Limits nesting, since toml++ recurses without end on dotted keys, and turns the no-break spaces
/// of text copied from a web page into spaces.
std::string screened(std::string text, const std::string& source) {
  int brackets = 0;
  int dots = 0;
  for (std::size_t at = 0; at < text.size();) {
    if (text.compare(at, 2, "\u00A0") == 0) text.replace(at, 2, "  ");
    const char c = text[at];
    if (c == '.') ++dots;
    if (c == '=' || c == ',' || c == '\n') dots = 0;
    if (c == '[' || c == '{') ++brackets;
    if (c == ']' || c == '}') brackets = std::max(brackets - 1, 0);
    if (brackets + dots > limits::key_nesting) {
      fail_at_line(text, source, 1 + std::count(text.begin(), text.begin() + at, '\n'),
                   fmt::format("nested deeper than the limit of {}; no key of a case lies so deep",
                               limits::key_nesting));
    }
    if (c == '"' || c == '\'') {
      at = skip_string(text, at);
    } else {
      at = c == '#' ? text.find('\n', at) : at + 1;
    }
  }
  return text;
}

std::string_view syntax_remedy(std::string_view description) {
  const auto says = [&](std::string_view words) {
    return description.find(words) != std::string_view::npos;
  };
  if (says("redefine")) return "give each key and table once, and repeat one as [[name]]";
  if (says("escape") || says("unicode")) return "write / for \\ in paths";
  if (says("inline table")) return "write { key = value, key = value } on one line";
  return "write key = value, with words and expressions in straight double quotes and numbers "
         "like 0.5";
}

Value convert(const toml::node& node) {
  Value value{.line = std::max(1, static_cast<int>(node.source().begin.line))};
  if (const auto* table = node.as_table()) {
    std::vector<std::pair<const toml::key*, const toml::node*>> entries;
    for (const auto& [key, child] : *table) entries.emplace_back(&key, &child);
    std::sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) {
      return a.first->source().begin < b.first->source().begin;
    });
    for (const auto& [key, child] : entries) {
      value.children.emplace_back(convert(*child)).name = key->str();
    }
  } else if (const auto* array = node.as_array()) {
    value.type = Value::Type::array;
    for (const toml::node& child : *array) value.children.push_back(convert(child));
  } else if (const auto* text = node.as_string()) {
    value.type = Value::Type::text;
    value.text = text->get();
  } else if (const auto* integer = node.as_integer()) {
    value.type = Value::Type::number;
    value.number = static_cast<double>(integer->get());
    value.text = fmt::format("{}", integer->get());
  } else if (const auto* real = node.as_floating_point()) {
    value.type = Value::Type::number;
    value.number = real->get();
    value.text = fmt::format("{}", value.number);
  } else if (const auto* boolean = node.as_boolean()) {
    value.type = Value::Type::boolean;
    value.text = boolean->get() ? "true" : "false";
  } else {
    std::ostringstream spelling;
    spelling << toml::toml_formatter(node);
    value.type = Value::Type::date;
    value.text = spelling.str();
  }
  return value;
}

std::string write_text(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') result += '\\';
    if (static_cast<unsigned char>(c) < ' ' || c == '\x7F') {
      result += fmt::format("\\u{:04X}", static_cast<int>(c));
    } else {
      result += c;
    }
  }
  return result + '"';
}

std::string write_pair(const Value& value) { return value.name + " = " + write_value(value); }

std::string write_section(const std::string& header, const Value& table) {
  std::string text = fmt::format("\n{}\n", header);
  for (const Value& child : table.children) text += write_pair(child) + '\n';
  return text;
}

}  // namespace

const Value* Value::find(std::string_view key) const {
  if (type != Value::Type::table) return nullptr;
  const auto found = std::find_if(children.begin(), children.end(),
                                  [&](const Value& child) { return child.name == key; });
  return found == children.end() ? nullptr : &*found;
}

Value* Value::find(std::string_view key) {
  return const_cast<Value*>(std::as_const(*this).find(key));
}

void Value::set_line(int new_line) {
  line = new_line;
  for (Value& child : children) child.set_line(new_line);
}

Value parse_document(std::string_view text, const std::string& source) {
  try {
    return convert(toml::parse(screened(std::string(text), source)));
  } catch (const toml::parse_error& error) {
    fail_at_line(
        text, source, error.source().begin.line,
        fmt::format("not TOML ({}); {}", error.description(), syntax_remedy(error.description())));
  }
}

std::string write_value(const Value& value) {
  if (value.type == Value::Type::text) return write_text(value.text);
  if (value.type != Value::Type::array && value.type != Value::Type::table) return value.text;
  Words items;
  for (const Value& child : value.children) {
    items.push_back(value.type == Value::Type::array ? write_value(child) : write_pair(child));
  }
  return value.type == Value::Type::array ? fmt::format("[{}]", listed(items))
                                          : fmt::format("{{ {} }}", listed(items));
}

std::string write_document(const Value& root) {
  const auto is_table = [](const Value& value) { return value.type == Value::Type::table; };
  std::string pairs;
  std::string sections;
  for (const Value& value : root.children) {
    const auto& items = value.children;
    if (is_table(value)) {
      sections += write_section(fmt::format("[{}]", value.name), value);
    } else if (!items.empty() && std::all_of(items.begin(), items.end(), is_table)) {
      for (const Value& item : items) {
        sections += write_section(fmt::format("[[{}]]", value.name), item);
      }
    } else {
      pairs += write_pair(value) + '\n';
    }
  }
  return pairs + sections;
}

}  // namespace modejump::input
