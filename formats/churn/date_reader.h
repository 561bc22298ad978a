#pragma once

#include <optional>
#include <string>

#include "formats/churn/timestamp.h"

namespace manyways {

// Reads the timestamps of one file, and learns from them whether the day or the month comes first.
class DateReader {
 public:
  explicit DateReader(std::optional<DateOrder> order) : order_(order) {}

  // Learns what it can from a cell, which may hold anything. Returns whether the cell must wait, because it has two
  // readings and the order is still unknown.
  bool MustWait(const std::string& cell);

  // Returns nullopt if `cell` is no timestamp in the file's order.
  std::optional<Timestamp> Read(const std::string& cell) const {
    return ParseTimestamp(cell, order_.value_or(DateOrder::kDayFirst));
  }

  // Says how the order was learnt, as in `the month comes first, as "1/31/2025" shows`. Otherwise it is empty.
  const std::string& lesson() const { return lesson_; }

 private:
  std::optional<DateOrder> order_;
  std::string lesson_;
};

}  // namespace manyways
