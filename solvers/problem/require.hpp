#pragma once

#include <fmt/format.h>

#include <string>
#include <utility>

#include "solvers/problem/errors.hpp"

namespace modejump {

/// Throws InputError about a key of the case, unless the condition holds.
template <class... Values>
void require(bool condition, const std::string& key, fmt::format_string<Values...> message,
             Values&&... values) {
  if (!condition) throw InputError(key, fmt::format(message, std::forward<Values>(values)...));
}

}  // namespace modejump
