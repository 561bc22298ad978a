#pragma once

#include <chrono>
#include <cstddef>
#include <optional>

#include "formats/churn/churn_file.h"
#include "formats/tables/table_reader.h"

namespace manyways {

// Which column of a churn file holds which field, and how to interpret the times and intervals.
struct ChurnLayout {
  // The column index of each field. There is always a node column. In addition there are either a time and an event, or
  // a start, an end and optionally an event that says which kind of interval the row is.
  ByChurnField<std::optional<size_t>> columns = {};
  std::optional<Interval> intervals = {};
  std::optional<std::chrono::nanoseconds> unit = {};
  std::optional<DateOrder> date_order = {};
};

// Infers the layout from the column names. Returns nullopt if a required column is missing. Throws InputError if the
// names are ambiguous or contradict the options.
std::optional<ChurnLayout> FindChurnLayout(const TableRow& header, const ChurnFileOptions& options,
                                           const InputFile& file);

// Throws InputError with the missing column and the remedy, for a header that has no layout.
[[noreturn]] void RefuseMissingColumn(const TableRow& header, const ChurnFileOptions& options, const InputFile& file);

}  // namespace manyways
