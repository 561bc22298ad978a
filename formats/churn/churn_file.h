#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "formats/churn/availability.h"

namespace manyways {

// What a churn file's columns can hold. A row has a time and an event, or else a start and an end.
enum ChurnField : uint8_t { kNodeField, kTimeField, kEventField, kStartField, kEndField };

inline constexpr std::array kChurnFields = {kNodeField, kTimeField, kEventField, kStartField, kEndField};

template <typename Value>
using ByChurnField = std::array<Value, kChurnFields.size()>;

// Whether the node is up (a session) or down (an outage) between a row's start and its end.
enum class Interval : uint8_t { kSession, kOutage };

// How to read a date such as 1/2/2025.
enum class DateOrder : uint8_t { kDayFirst, kMonthFirst };

// The user's settings for reading a churn file. A setting that is left empty is inferred from the file.
struct ChurnFileOptions {
  std::optional<std::chrono::nanoseconds> unit = {};
  std::optional<Interval> intervals = {};
  ByChurnField<std::string> columns = {};
  std::optional<DateOrder> date_order = {};
};

// Parses a churn file, detecting whether it is a table or JSON. docs/churn.md describes the accepted formats. `text`
// must be as ReadTextFile() returns it, and `file` is the name to use in errors and warnings. Throws InputError.
Availability ParseChurnFile(std::string_view text, std::string_view file, const ChurnFileOptions& options);

// Like ParseChurnFile(), for JSON objects that are in an array or follow one another.
Availability ParseChurnJson(std::string_view text, std::string_view file, const ChurnFileOptions& options);

// Like ParseChurnFile(), for a table with a header.
Availability ParseChurnTable(std::string_view text, std::string_view file, const ChurnFileOptions& options);

}  // namespace manyways
