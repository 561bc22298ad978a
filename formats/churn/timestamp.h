#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/churn/churn_file_options.h"

namespace manyways {

struct Timestamp {
  bool operator==(const Timestamp&) const = default;

  std::chrono::nanoseconds since_1970;  // A timestamp without a zone is interpreted as UTC.
  bool has_zone;
};

// Parses dates in the years 1970 to 2200, with or without a time of day and a zone. docs/churn.md lists the spellings.
class TimestampParser {
 public:
  explicit TimestampParser(DateOrder order);

  // Returns nullopt if `written` is no timestamp.
  std::optional<Timestamp> Parse(std::string_view written);

 private:
  std::vector<std::string> dates_;  // Formats of date::parse().
  std::string last_format_;         // A file keeps to one spelling, so this is tried first.
};

}  // namespace manyways
