#pragma once

#include <chrono>
#include <optional>
#include <string>

#include "formats/churn/churn_file.h"

namespace manyways {

struct Timestamp {
  bool operator==(const Timestamp&) const = default;

  std::chrono::nanoseconds since_1970;  // A timestamp without a zone is interpreted as UTC.
  bool has_zone;
};

// Parses dates in the years 1970 to 2200, with or without a time of day and a zone. docs/churn.md lists the spellings.
// Returns nullopt for any other text.
std::optional<Timestamp> ParseTimestamp(const std::string& text, DateOrder order);

}  // namespace manyways
