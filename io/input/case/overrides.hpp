// Dotted keys such as time.dt and probe[0].at, and the "key=value" overrides that use them.
#pragma once

#include <string>
#include <string_view>

#include "io/input/case/document.hpp"

namespace modejump::input {

/// Sets the key and removes those keys of the file that it replaces.
void apply_override(Value& root, const std::string& assignment);
/// The same for a value that needs no parsing.
void apply_setting(Value& root, const std::string& key, Value value);

/// The value of `key`, or the nearest one around it.
const Value& nearest_value(const Value& root, std::string_view key);

}  // namespace modejump::input
