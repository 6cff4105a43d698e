// Dates and times of day, as loggers and weather services stamp them. Unlike strptime this takes
// hour 24 and fractions of a second, and does not depend on the host's locale or time zone.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace modejump::input {

struct Date {
  long double seconds = 0;    ///< since 1970; a date without a zone counts as UTC
  std::optional<int> offset;  ///< of its zone from UTC, in seconds

  /// By the calendar of its own zone.
  std::chrono::year_month_day day() const;
  /// "2024-01-31 12:00:00", with its zone if it has one.
  std::string text() const;
};

/// "2024-01-31T12:00+01:00", "2024/1/31 12:00", "20240131:1200", "2024 1 31 12"
std::optional<Date> read_year_first(std::string_view text);

/// Throws InputError unless this is a format for strptime.
void require_date_format(std::string_view format);
bool gives_year(std::string_view format);
/// A format without the year, or without any part of the day's date, takes that from `base`.
std::optional<Date> read_date(std::string_view text, std::string_view format,
                              std::chrono::year_month_day base);

}  // namespace modejump::input
