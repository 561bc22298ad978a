#pragma once

// Recognises the words that churn files use. Case and punctuation are ignored, so "Fault-Start" equals "fault_start".

#include <chrono>
#include <optional>
#include <string_view>

#include "formats/churn/churn_file.h"

namespace manyways {

// Returns the kind of event that `word` names. Never returns kSessionStart or kSessionEnd, which come only from
// intervals.
std::optional<ChurnEventKind> EventKindNamed(std::string_view word);

// Returns the length of a unit such as "ms" or "days".
std::optional<std::chrono::nanoseconds> TimeUnitNamed(std::string_view word);

// What can be inferred about a column from its name.
struct ColumnMeaning {
  // A name such as "up" or "down_at" has no field of its own, because it may be the start or the end of an interval.
  std::optional<ChurnField> field = {};
  std::optional<bool> up = {};  // Set for such a name.
  bool vague = false;  // True for a name such as "id" or "type", which is used only if no column has a clearer name.
  std::optional<Interval> interval = {};
  // Set if the name includes a unit, as in "time_ms" or "Start (days)".
  std::optional<std::chrono::nanoseconds> unit = {};
};

ColumnMeaning MeaningOfColumn(std::string_view name);

}  // namespace manyways
