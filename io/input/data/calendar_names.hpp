// English names of months and weekdays, whole or cut to three letters, in any letter case.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <string_view>

#include "io/input/text.hpp"

namespace modejump::input {

/// From 1; 0 if `word` is none of the names.
inline int place_among(std::string_view word, std::span<const std::string_view> names) {
  const std::string typed = lower_case(word);
  const auto found = std::find_if(names.begin(), names.end(), [&](std::string_view name) {
    return typed.size() >= 3 && name.starts_with(typed);
  });
  return found == names.end() ? 0 : static_cast<int>(found - names.begin()) + 1;
}

inline int month_number(std::string_view word) {
  static constexpr std::array<std::string_view, 12> names{
      "january", "february", "march",     "april",   "may",      "june",
      "july",    "august",   "september", "october", "november", "december"};
  return place_among(word, names);
}

inline bool is_weekday(std::string_view word) {
  static constexpr std::array<std::string_view, 7> names{
      "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};
  return place_among(word, names) > 0;
}

}  // namespace modejump::input
