#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "formats/churn/availability.h"
#include "formats/churn/date_reader.h"
#include "formats/churn/layout.h"
#include "formats/churn/timeline.h"

namespace manyways {

struct ChurnRow {
  size_t line = 0;
  ByChurnField<std::string> cells = {};  // An absent cell is empty. Numbers use a decimal point.
};

// Interprets the rows of a churn file, from either a table or JSON, and builds an Availability from them. The methods
// throw InputError.
class EventCollector {
 public:
  EventCollector(const ChurnLayout& layout, std::optional<DateOrder> date_order, std::string_view file);

  void Add(const ChurnRow& row);
  Availability Finish() &&;

 private:
  // All times in a file must have the same style, because the styles count from different origins.
  enum class TimeStyle : uint8_t { kElapsed, kLocalTimestamp, kZonedTimestamp };

  // Returns a cell of `row` that cannot be read until the order of day and month is known, or null.
  const std::string* FindWaitingDate(const ChurnRow& row);
  void AddRow(const ChurnRow& row);
  void AddEvent(const ChurnRow& row, uint32_t node);
  void AddInterval(const ChurnRow& row, uint32_t node);
  Interval KindOfInterval(const ChurnRow& row) const;
  uint32_t NodeOf(const ChurnRow& row);
  std::chrono::nanoseconds ReadTime(const std::string& cell, size_t line);
  void RequireStyle(TimeStyle style, const std::string& cell, size_t line);
  [[noreturn]] void Fail(size_t line, std::string_view message) const;

  ChurnLayout layout_;
  std::string file_;
  DateReader dates_;
  std::vector<ChurnRow> waiting_;  // The rows from the first that had a waiting date.
  size_t rows_ = 0;
  std::vector<std::string> names_;
  std::unordered_map<std::string, uint32_t> node_named_;
  std::vector<ChurnEvent> events_;
  std::optional<TimeStyle> style_;
  std::string first_time_;
  bool assumed_seconds_ = false;
};

}  // namespace manyways
