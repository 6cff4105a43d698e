#include "io/input/data/dates.hpp"

#include <fmt/core.h>

#include <cmath>

#include "io/input/data/calendar_names.hpp"
#include "solvers/problem/errors.hpp"

namespace modejump::input {
namespace {

namespace chrono = std::chrono;
constexpr int seconds_a_day = 86400;

/// Takes the parts of a date off a text. Each method says whether it found its part.
class DateScanner {
 public:
  DateScanner(std::string_view text, chrono::year_month_day base) : rest_(text), base_(base) {}

  bool follow(std::string_view format) {
    for (std::size_t i = 0; i < format.size(); ++i) {
      if (format.substr(i) == " %H%M") return hhmm();
      if (format[i] == ' ') {
        rest_ = trimmed(rest_);
      } else if (format[i] != '%') {
        if (!take(format.substr(i, 1))) return false;
      } else if (++i == format.size() || !directive(format[i], format.substr(i + 1))) {
        return false;
      }
    }
    return true;
  }

  bool year_first() {
    const std::size_t length = digits();
    if (length == 8) {
      if (!follow("%Y%m%d")) return false;
    } else {
      if (length != 4 || !follow("%Y")) return false;
      if (rest_.size() == 3 && rest_[0] == '-') return follow("-%m");
      if (!take("-/._ ") || digits() > 2 || !(digits() > 0 ? follow("%m") : follow("%b")) ||
          !take("-/._ ") || digits() > 2 || !follow("%d")) {
        return false;
      }
    }
    if (rest_.empty() || (take("Tt:_-, ") && time_of_day())) return rest_.empty() || zone();
    return false;
  }

  /// Nothing if text is left over, or the calendar has no such day.
  std::optional<Date> date() const {
    if (!trimmed(rest_).empty()) return std::nullopt;
    if (since_1970_) return Date{*since_1970_ + fraction_};
    const chrono::year year = year_ ? chrono::year(*year_) : base_.year();
    chrono::year_month_day day = year / month_.value_or(1) / day_.value_or(1);
    if (!year_ && !month_ && !day_ && !day_of_year_) day = base_;
    if (!day.ok() || day_of_year_ > (year.is_leap() ? 366 : 365)) return std::nullopt;
    if (afternoon_ && hour_ > 12) return std::nullopt;
    const int hour = afternoon_ ? hour_ % 12 + (*afternoon_ ? 12 : 0) : hour_;
    const long days =
        chrono::sys_days(day).time_since_epoch().count() + day_of_year_.value_or(1) - 1;
    return Date{days * seconds_a_day + hour * 3600 + minute_ * 60 + second_ - offset_.value_or(0) +
                    fraction_,
                offset_};
  }

 private:
  bool take(std::string_view any_of) {
    if (rest_.empty() || any_of.find(rest_[0]) == std::string_view::npos) return false;
    rest_.remove_prefix(1);
    return true;
  }

  std::size_t digits() const {
    return std::find_if_not(rest_.begin(), rest_.end(), is_digit) - rest_.begin();
  }

  std::string_view word() {
    const std::string_view letters(rest_.begin(),
                                   std::find_if_not(rest_.begin(), rest_.end(), is_letter));
    rest_.remove_prefix(letters.size());
    return letters;
  }

  template <class Part>
  bool number(Part& part, std::size_t most_digits, long least, long most) {
    rest_ = trimmed(rest_);
    const std::size_t length = std::min(digits(), most_digits);
    long value = 0;
    for (const char digit : rest_.substr(0, length)) value = 10 * value + (digit - '0');
    rest_.remove_prefix(length);
    part = value;
    return length > 0 && value >= least && value <= most;
  }

  bool fraction() {
    const std::size_t length = digits();
    for (std::size_t i = length; i > 0; --i) fraction_ = (fraction_ + (rest_[i - 1] - '0')) / 10;
    rest_.remove_prefix(length);
    return length > 0;
  }

  bool optional_fraction(std::string_view format_after) {
    const bool format_goes_on = format_after.starts_with('.') || format_after.starts_with(',');
    return format_goes_on || !take(".,") || fraction();
  }

  /// Loggers write hhmm as a number: 30 and 130 are 00:30 and 01:30.
  bool hhmm() {
    rest_ = trimmed(rest_);
    const std::size_t length = digits();
    return (length < 3 || number(hour_, length == 3 ? 1 : 2, 0, 24)) && follow("%M");
  }

  bool half_of_day() {
    const std::string half = lower_case(word());
    afternoon_ = half == "pm";
    return half == "am" || half == "pm";
  }

  bool zone() {
    rest_ = trimmed(rest_);
    const std::string name = lower_case(word());
    if (!name.empty() && name != "z" && name != "utc" && name != "gmt") return false;
    offset_ = 0;
    const int sign = rest_.starts_with('-') ? -1 : 1;
    if (!take("+-")) return !name.empty();
    int hours = 0;
    int minutes = 0;
    if (!number(hours, 2, 0, 23)) return false;
    if ((take(":") || digits() > 0) && !number(minutes, 2, 0, 59)) return false;
    offset_ = sign * (hours * 3600 + minutes * 60);
    return true;
  }

  /// 7:05, 07:05:30.25 PM, 0705 or 7 5 30
  bool time_of_day() {
    rest_ = trimmed(rest_);
    // 130 is 01:30 or 13:00.
    if (digits() % 2 == 1 && digits() > 1) return false;
    if (!follow("%H")) return false;
    const auto goes_on = [&] {
      if (rest_.size() > 1 && is_digit(rest_[1])) take(": ");
      return digits() > 0;
    };
    if (goes_on() && (!follow("%M") || (goes_on() && !follow("%S")))) return false;
    rest_ = trimmed(rest_);
    return rest_.find_first_of("AaPp") != 0 || half_of_day();
  }

  bool directive(char letter, std::string_view format_after) {
    // clang-format off
    switch (letter) {
      case 'Y': return number(year_, 4, 1000, 9999);
      case 'y': return number(year_, 2, 0, 99) && (year_ = *year_ + (*year_ < 69 ? 2000 : 1900));
      case 'm': return number(month_, 2, 1, 12);
      case 'b': case 'B': case 'h': return (month_ = month_number(word())) > 0;
      case 'd': case 'e': return number(day_, 2, 1, 31);
      case 'j': return number(day_of_year_, 3, 1, 366);
      case 'a': case 'A': return is_weekday(word());
      case 'H': case 'k': return number(hour_, 2, 0, 24);
      case 'I': case 'l': return number(hour_, 2, 1, 12);
      case 'M': return number(minute_, 2, 0, 60);  // EPW files end an hour with minute 60
      case 'S': return number(second_, 2, 0, 60) && optional_fraction(format_after);
      case 's': return number(since_1970_, 11, 0, 99'999'999'999) && optional_fraction(format_after);
      case 'f': return fraction();
      case 'p': return half_of_day();
      case 'z': return zone();
      case 'Z': return !word().empty();
      case 'F': return follow("%Y-%m-%d");
      case 'D': return follow("%m/%d/%y");
      case 'T': return follow("%H:%M:%S");
      case 'R': return follow("%H:%M");
      case 'r': return follow("%I:%M:%S %p");
      case 'n': case 't': return follow(" ");
      default: return take("%");
    }
    // clang-format on
  }

  std::string_view rest_;
  chrono::year_month_day base_;
  std::optional<int> year_, month_, day_, day_of_year_, offset_;
  int hour_ = 0, minute_ = 0, second_ = 0;
  long double fraction_ = 0;
  std::optional<bool> afternoon_;
  std::optional<long> since_1970_;
};

/// The letters that follow a %.
std::string directives(std::string_view format) {
  std::string letters;
  for (std::size_t i = 0; i < format.size(); ++i) {
    if (format[i] == '%') letters += ++i < format.size() ? format[i] : ' ';
  }
  return letters;
}

}  // namespace

chrono::year_month_day Date::day() const {
  const auto days = static_cast<long>(std::floor((seconds + offset.value_or(0)) / seconds_a_day));
  return chrono::sys_days(chrono::days(days));
}

std::string Date::text() const {
  const chrono::year_month_day date = day();
  const long second = static_cast<long>(std::floor(seconds)) + offset.value_or(0) -
                      chrono::sys_days(date).time_since_epoch().count() * seconds_a_day;
  std::string result =
      fmt::format("{}-{:02}-{:02} {:02}:{:02}:{:02}", static_cast<int>(date.year()),
                  static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                  second / 3600, second / 60 % 60, second % 60);
  if (!offset) return result;
  const int minutes = std::abs(*offset) / 60;
  return fmt::format("{}{}{:02}:{:02}", result, *offset < 0 ? '-' : '+', minutes / 60,
                     minutes % 60);
}

std::optional<Date> read_year_first(std::string_view text) {
  DateScanner scanner(trimmed(text), {});
  return scanner.year_first() ? scanner.date() : std::nullopt;
}

void require_date_format(std::string_view format) {
  constexpr std::string_view known = "YymbBhdejaAHkIlMSsfpzZFDTRrnt%";
  const std::string used = directives(format);
  const auto has = [&](const char* any_of) {
    return used.find_first_of(any_of) != std::string::npos;
  };
  if (const auto at = used.find_first_not_of(known); used.empty() || at != std::string::npos) {
    throw InputError(fmt::format(
        "{}; write a format such as \"%d/%m/%Y %H:%M:%S\", with %Y %y %m %b %d %j %H %I %p %M %S "
        "%f %z or %s",
        used.empty() ? "holds no part of a date"
                     : fmt::format("%{} is unknown", is_letter(used[at]) ? used[at] : ' ')));
  }
  for (const char letter : std::string_view("YymdHMS")) {
    if (std::count(used.begin(), used.end(), letter) < 2) continue;
    throw InputError(fmt::format("has %{} twice; %m is the month, and %M the minute", letter));
  }
  if (has("Il") && !has("p")) throw InputError("%I counts to 12; add %p for AM and PM, or use %H");
}

bool gives_year(std::string_view format) {
  return directives(format).find_first_of("YyFDs") != std::string::npos;
}

std::optional<Date> read_date(std::string_view text, std::string_view format,
                              chrono::year_month_day base) {
  DateScanner scanner(text, base);
  return scanner.follow(format) ? scanner.date() : std::nullopt;
}

}  // namespace modejump::input
