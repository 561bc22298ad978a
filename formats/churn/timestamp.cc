#include "formats/churn/timestamp.h"

// GCC 12 does not see that date.h uses a value only once it has been read.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <date/date.h>
#pragma GCC diagnostic pop

#include <algorithm>
#include <sstream>

namespace manyways {
namespace {

using std::chrono::nanoseconds;

constexpr std::string_view kDates[] = {"%Y-%m-%d",     "%Y/%m/%d",    "%Y.%m.%d",     "%Y%m%d",    "%d %b %Y",
                                       "%d-%b-%Y",     "%d-%b-%y",    "%d/%b/%Y",     "%b %d, %Y", "%b %d %Y",
                                       "%a, %d %b %Y", "%a %b %d %Y", "%a, %b %d, %Y"};
constexpr std::string_view kJoints[] = {"T", " ", "t", ", ", ":"};
constexpr std::string_view kTimes[] = {"%H:%M:%40S", "%H:%M", "%H%M%40S", "%H%M", "%I:%M:%40S %p", "%I:%M %p"};
constexpr std::string_view kZones[] = {"", " Z", " z", " UTC", " GMT", " %Ez", " %z", " UTC%Ez", " GMT%Ez"};

// Unless `is_whole`, `format` need only fit the start of the text.
std::optional<Timestamp> ParseAs(const std::string& text, const std::string& format, bool is_whole = true) {
  std::istringstream stream(text);
  date::fields<nanoseconds> fields;
  fields.has_tod = true;
  std::chrono::minutes offset{0};
  date::from_stream(stream, format.c_str(), fields, static_cast<std::string*>(nullptr), &offset);
  if (stream.fail() || (is_whole && stream.rdbuf()->in_avail() > 0)) return std::nullopt;
  const date::year year = fields.ymd.year();
  const bool is_in_day =
      fields.tod.hours().count() <= 24 && fields.tod.minutes().count() < 60 && fields.tod.seconds().count() <= 60;
  if (!fields.ymd.ok() || !is_in_day || year < date::year(1970) || year > date::year(2200)) return std::nullopt;
  return Timestamp{.since_1970 = date::sys_days(fields.ymd).time_since_epoch() + fields.tod.to_duration() - offset,
                   .has_zone = format.find_first_of("zZUG") != std::string::npos};
}

}  // namespace

TimestampParser::TimestampParser(DateOrder order) : dates_(std::begin(kDates), std::end(kDates)) {
  for (const char mark : {'/', '.', '-'}) {
    const std::string start =
        order == DateOrder::kDayFirst ? std::string("%d") + mark + "%m" : std::string("%m") + mark + "%d";
    dates_.insert(dates_.end(), {start + mark + "%Y", start + mark + "%y"});
  }
}

std::optional<Timestamp> TimestampParser::Parse(std::string_view written) {
  std::string text(written);
  // ISO 8601 allows a decimal comma, and Python's logs have one.
  if (const size_t comma = text.rfind(',');
      comma != std::string::npos && comma + 1 < text.size() && text[comma + 1] != ' ') {
    text[comma] = '.';
  }
  if (const auto timestamp = ParseAs(text, last_format_)) return timestamp;
  const auto fits = [&](const std::string& format) { return ParseAs(text, last_format_ = format); };
  for (const std::string& date : dates_) {
    if (!ParseAs(text, date, false)) continue;
    if (const auto timestamp = fits(date)) return timestamp;
    for (const std::string_view joint : kJoints) {
      for (const std::string_view time : kTimes) {
        const std::string local = (date + std::string(joint)).append(time);
        if (!ParseAs(text, local, false)) continue;
        for (const std::string_view zone : kZones) {
          if (const auto timestamp = fits(local + std::string(zone))) return timestamp;
        }
      }
    }
  }
  // As the program `date` and C's asctime() print it.
  const auto zoned = fits("%a %b %e %T UTC %Y");
  return zoned ? zoned : fits("%a %b %e %T %Y");
}

}  // namespace manyways
