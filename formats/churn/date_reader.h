#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "formats/churn/event_collector.h"
#include "formats/churn/timestamp.h"

namespace manyways {

// Reads the timestamps of one file, and learns from them whether the day or the month comes first.
class DateReader {
 public:
  // `rows` and `file` must outlive this object.
  DateReader(std::optional<DateOrder> order, const ChurnRows& rows, const InputFile& file)
      : order_(order), rows_(rows), file_(file) {}

  // Returns nullopt if `cell` is no timestamp in the file's order. If it has two readings, all rows are searched for a
  // date that shows the order. Throws InputError at `line` if there is none.
  std::optional<Timestamp> Read(const std::string& cell, size_t line);

  // Says how the order was learnt, as in `the month comes first, as "1/31/2025" shows`. Otherwise it is empty.
  const std::string& lesson() const { return lesson_; }

 private:
  // Learns what it can from a cell, which may hold anything. Returns false if the cell still has two readings.
  bool Learn(const std::string& cell);

  std::optional<DateOrder> order_;
  const ChurnRows& rows_;
  const InputFile& file_;
  std::string lesson_;
};

}  // namespace manyways
