#include "io/input/data/stamps.hpp"

#include <algorithm>

#include "io/input/data/calendar_names.hpp"
#include "io/input/data/cells.hpp"
#include "io/input/data/dates.hpp"

namespace modejump::input {
namespace {

/// Runs of digits, runs of letters, and single other characters.
Cells runs_of(std::string_view text) {
  Cells runs;
  while (!text.empty()) {
    const auto same_kind = is_digit(text[0]) ? is_digit : is_letter;
    const auto length = std::find_if_not(text.begin(), text.end(), same_kind) - text.begin();
    runs.push_back(text.substr(0, std::max<std::size_t>(length, 1)));
    text.remove_prefix(runs.back().size());
  }
  return runs;
}

bool is_half_of_day(std::string_view word) {
  return lower_case(word) == "am" || lower_case(word) == "pm";
}

}  // namespace

bool looks_like_stamp(std::string_view text) {
  constexpr std::size_t longest = 48;
  if (text.size() > longest || std::none_of(text.begin(), text.end(), is_digit)) return false;
  bool names_month = false;
  bool after_digits = false;
  for (const std::string_view run : runs_of(text)) {
    after_digits = after_digits || is_digit(run[0]);
    if (!is_letter(run[0])) {
      if (run.find_first_not_of("0123456789-/.,:+_ ") != std::string_view::npos) return false;
    } else if (month_number(run) > 0) {
      names_month = true;
    } else if (!is_weekday(run)) {
      // T, AM, or a zone
      const bool is_capitals =
          run.size() <= 4 && std::all_of(run.begin(), run.end(), [](char c) { return c <= 'Z'; });
      if (!after_digits || !(is_capitals || is_half_of_day(run))) return false;
    }
  }
  if (names_month) return true;
  if (text.find(',') != std::string_view::npos && text.find(':') == std::string_view::npos)
    return false;
  // Of plain numbers only an hour or a zone may follow: others are further columns.
  const Cells words = split(text, ' ');
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (!is_number(words[i])) continue;
    const bool is_hour =
        i == 1 && words.size() == 2 && words[0].find(':') == std::string_view::npos;
    if (!is_hour && !(i > 0 && words[i].size() == 5 && !is_digit(words[i][0]))) return false;
  }
  return text.find_first_of(":/-T", 1) != std::string_view::npos ||
         std::count(words[0].begin(), words[0].end(), '.') >= 2;
}

bool looks_like_time_of_day(std::string_view text) {
  return looks_like_stamp(text) && text.find(':') <= 2;
}

std::string likely_format(std::string_view stamp, bool day_first) {
  if (!looks_like_stamp(stamp)) return {};
  const Cells runs = runs_of(stamp);
  const bool names_month = std::any_of(runs.begin(), runs.end(), month_number);
  const bool has_halves = std::any_of(runs.begin(), runs.end(), is_half_of_day);
  std::string_view of_date = names_month ? "dy" : (day_first ? "dmy" : "mdy");
  std::string_view of_time = has_halves ? "IMS" : "HMS";
  std::string format;
  for (std::size_t i = 0; i < runs.size(); ++i) {
    const std::string_view run = runs[i];
    if (is_letter(run[0]) && run != "T") {
      format += month_number(run) > 0 ? "%b"
                : is_weekday(run)     ? "%a"
                : is_half_of_day(run) ? "%p"
                                      : "%Z";
    } else if (!is_digit(run[0])) {
      format += run;
    } else {
      const bool by_colon =
          (i > 0 && runs[i - 1] == ":") || (i + 1 < runs.size() && runs[i + 1] == ":");
      std::string_view& parts = by_colon || of_date.empty() || of_time.empty() ? of_time : of_date;
      const char part = parts.empty() ? 'f' : parts[0];
      format += {'%', part == 'y' && run.size() == 4 ? 'Y' : part};
      if (!parts.empty()) parts.remove_prefix(1);
    }
  }
  return read_date(stamp, format, std::chrono::year(2000) / 1 / 1) ? format : std::string();
}

}  // namespace modejump::input
