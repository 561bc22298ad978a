#include "formats/churn/timestamp.h"

#include <cstring>
#include <ctime>
#include <initializer_list>
#include <memory>

#include "base/text/ascii.h"
#include "base/text/decimal.h"

namespace manyways {
namespace {

using namespace std::chrono_literals;
using std::chrono::nanoseconds;

// Formats of strptime(). The first of each list that fits is taken.
using Formats = std::initializer_list<const char*>;
constexpr Formats kDates = {"%Y-%m-%d",     "%Y/%m/%d",    "%Y.%m.%d",     "%Y%m%d",    "%d %b %Y",
                            "%d-%b-%Y",     "%d-%b-%y",    "%d/%b/%Y",     "%b %d, %Y", "%b %d %Y",
                            "%a, %d %b %Y", "%a %b %d %Y", "%a, %b %d, %Y"};
constexpr Formats kDayFirst = {"%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y", "%d/%m/%y", "%d.%m.%y", "%d-%m-%y"};
constexpr Formats kMonthFirst = {"%m/%d/%Y", "%m.%d.%Y", "%m-%d-%Y", "%m/%d/%y", "%m.%d.%y", "%m-%d-%y"};

// Moves `at` past what has been read. Returns false, and changes nothing, if no format fits.
bool Take(const char*& at, Formats formats, std::tm& fields) {
  for (const char* format : formats) {
    std::tm read = fields;
    const char* const end = strptime(at, format, &read);
    if (end == nullptr || read.tm_year < 70 || read.tm_year > 300) continue;
    fields = read;
    at = end;
    return true;
  }
  return false;
}

// Reads the time of day with its fraction of a second, and AM or PM.
std::optional<nanoseconds> TakeTime(const char*& at, std::tm& fields) {
  const bool is_end_of_day = Take(at, {"24:00:00", "24:00"}, fields);
  if (!is_end_of_day && !Take(at, {"%T", "%H:%M", "%H%M%S", "%H%M"}, fields)) return std::nullopt;
  nanoseconds time = is_end_of_day ? 24h : 0h;
  if (*at == '.' || *at == ',') {
    const std::string_view fraction(at, 1 + std::strspn(at + 1, "0123456789"));
    time += nanoseconds(Multiply(ParseDecimal(fraction, *at).value_or(Decimal()), 1'000'000'000).floor);
    at += fraction.size();
  }
  const char* const word = at + std::strspn(at, " ");
  if (const std::string half = Lowercase(std::string_view(word).substr(0, 2)); half == "am" || half == "pm") {
    if (fields.tm_hour < 1 || fields.tm_hour > 12) return std::nullopt;
    fields.tm_hour = fields.tm_hour % 12 + (half == "pm" ? 12 : 0);
    at = word + 2;
  }
  return time;
}

}  // namespace

std::optional<Timestamp> ParseTimestamp(const std::string& text, DateOrder order) {
  const char* at = text.c_str();
  std::tm fields{};
  // The program `date` and C's asctime() put the time of day before the year.
  bool has_zone = Take(at, {"%a %b %d %T UTC %Y"}, fields);
  std::optional<nanoseconds> rest = 0ns;
  if (!has_zone && !Take(at, {"%a %b %d %T %Y"}, fields)) {
    if (!Take(at, kDates, fields) && !Take(at, order == DateOrder::kDayFirst ? kDayFirst : kMonthFirst, fields))
      return std::nullopt;
    if (const size_t joint = std::strspn(at, "Tt ,:"); joint > 0) {
      rest = TakeTime(at += joint, fields);
      has_zone = Take(at, {"%z", " UTC%z", " GMT%z", " UTC", " GMT", " z"}, fields);
    }
  }
  const std::chrono::year_month_day date =
      std::chrono::year(1900 + fields.tm_year) / (fields.tm_mon + 1) / fields.tm_mday;
  if (!rest || at != std::to_address(text.end()) || !date.ok()) return std::nullopt;
  const auto time = fields.tm_hour * 1h + fields.tm_min * 1min + (fields.tm_sec - fields.tm_gmtoff) * 1s;
  return Timestamp{.since_1970 = std::chrono::sys_days(date).time_since_epoch() + time + *rest, .has_zone = has_zone};
}

}  // namespace manyways
