#include "io/input/case/entry.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace modejump::input {

std::filesystem::path Context::resolve(const std::string& path) const {
  std::error_code ignored;
  return std::filesystem::absolute(file.parent_path() / path, ignored);
}

void Context::warn(std::string message) {
  if (std::find(warnings.begin(), warnings.end(), message) == warnings.end())
    warnings.push_back(std::move(message));
}

std::string place_of(const Value& value, const std::filesystem::path& file) {
  if (value.line == Value::no_line) return file.string();
  return value.line == 0 ? "--set" : fmt::format("{}:{}", file.string(), value.line);
}

std::string Entry::label() const {
  return key_.empty() ? context_->file.string() : place_of(*value_, context_->file) + ": " + key_;
}

std::string Entry::message(std::string_view problem) const {
  const bool is_section = is(Value::Type::table) && key_.find('.') == std::string::npos;
  return is_section ? fmt::format("{}: {}", label(), problem)
                    : fmt::format("{} = {}: {}", label(), abridged(write_value(*value_)), problem);
}

void Entry::fail(std::string_view problem) const { throw InputError(message(problem)); }

void Entry::warn(std::string_view problem) const { context_->warn(message(problem)); }

Entry Entry::member(const Value& child) const {
  return {child, (key_.empty() ? "" : key_ + ".") + abridged(child.name), *root_, *context_};
}

void Entry::allow(const Words& keys) const {
  if (!is(Value::Type::table))
    fail(fmt::format("must be a table, with keys among {}", listed(keys)));
  for (const Value& child : value_->children) {
    if (std::find(keys.begin(), keys.end(), child.name) != keys.end()) continue;
    member(child).fail(fmt::format("unknown key; {}(the keys here are {})",
                                   suggestion(child.name, keys), listed(keys)));
  }
}

std::optional<Entry> Entry::find(std::string_view key) const {
  const Value* child = value_->find(key);
  return child == nullptr ? std::nullopt : std::optional(member(*child));
}

Entry Entry::require(std::string_view key, std::string_view example) const {
  if (const auto found = find(key)) return *found;
  if (key_.empty()) fail(fmt::format("[{}] is missing; add it, such as with {}", key, example));
  fail(fmt::format("{0}.{1} is missing; add it, such as {1} = {2}", key_, key, example));
}

std::optional<Entry> Entry::at_most_one_of(const Words& keys) const {
  std::optional<Entry> given;
  for (const std::string& key : keys) {
    const auto found = find(key);
    if (!found) continue;
    if (given) {
      found->fail(fmt::format("{} is given too; keep one of {}", given->key_, listed(keys)));
    }
    given = found;
  }
  return given;
}

void Entry::require_at_most(Index most) const {
  if (std::ssize(value_->children) <= most) return;
  fail(fmt::format("has {} entries, over the limit of {}; give fewer", value_->children.size(),
                   most));
}

std::vector<Entry> Entry::members(Index most) const {
  if (!is(Value::Type::table))
    fail(fmt::format("must be a table; write [{}] above its keys", key_));
  require_at_most(most);
  std::vector<Entry> entries;
  for (const Value& child : value_->children) entries.push_back(member(child));
  return entries;
}

std::vector<Entry> Entry::items(Index most) const {
  if (!is(Value::Type::array)) return {*this};
  require_at_most(most);
  std::vector<Entry> entries;
  for (const Value& child : value_->children) {
    entries.push_back({child, fmt::format("{}[{}]", key_, entries.size()), *root_, *context_});
  }
  return entries;
}

double Entry::real() const {
  double number = value_->number;
  if (is(Value::Type::text)) {
    number =
        blame([&] { return parse_expression(text(), {}, context_->parameters).root().number; });
  } else if (!is(Value::Type::number)) {
    fail("must be a number, or a constant expression such as \"2*pi\"");
  }
  if (!std::isfinite(number)) fail("is not finite; give a finite number");
  return number;
}

double Entry::positive() const {
  const double number = real();
  if (number <= 0) fail("must be positive; give a number above 0");
  return number;
}

Index Entry::whole(Index least, Index most) const {
  const double number = real();
  if (number != std::floor(number) || number < least || number > most) {
    fail(fmt::format("must be a whole number from {} to {}{}", least, most,
                     is(Value::Type::text) ? fmt::format(", but is {}", number) : ""));
  }
  return static_cast<Index>(number);
}

bool Entry::boolean() const {
  if (!is(Value::Type::boolean)) fail("must be true or false, without quotes");
  return value_->text == "true";
}

const std::string& Entry::text() const {
  if (!is(Value::Type::text)) fail("must be text; put it in double quotes");
  if (value_->text.find('\0') != std::string::npos) fail("holds a null character; remove it");
  return value_->text;
}

int Entry::choice(const Words& choices) const {
  const std::string word = folded(value_->text);
  Words quoted;
  for (const std::string& candidate : choices) {
    if (folded(candidate) == word) return static_cast<int>(quoted.size());
    quoted.push_back(fmt::format("\"{}\"", candidate));
  }
  fail(fmt::format("unknown choice; {}(the choices are {})", suggestion(word, choices),
                   listed(quoted)));
}

std::filesystem::path Entry::file() const {
  auto path = context_->resolve(text());
  std::error_code ignored;
  if (!is_regular_file(path, ignored)) {
    fail(fmt::format("there is no file {}; give its path from the case file's folder",
                     path.string()));
  }
  return path;
}

}  // namespace modejump::input
