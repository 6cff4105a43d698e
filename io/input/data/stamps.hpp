// The shapes of date stamps, by which they are told from numbers and words before they are read.
#pragma once

#include <string>
#include <string_view>

namespace modejump::input {

/// A date or a time of day, with its parts in any order.
bool looks_like_stamp(std::string_view text);
/// "12:30", "2:05:10 PM"
bool looks_like_time_of_day(std::string_view text);

/// A format for strptime in the shape of this stamp, to suggest; empty if there is none.
std::string likely_format(std::string_view stamp, bool day_first);

}  // namespace modejump::input
