#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "base/text/decimal.h"
#include "formats/networks/delay_notation.h"
#include "formats/networks/diagnostics.h"
#include "formats/networks/read_options.h"
#include "formats/tables/number_cells.h"

namespace manyways {

// Whether `text` is a number and a unit of time, such as "1.5 ms".
bool IsDelayWithUnit(std::string_view text);

// Whether the cell is text, and no delay with a unit.
bool IsName(std::string_view cell);

// Like IsName(), where a site is expected. There NA is North America, and not a missing value.
bool IsLabel(std::string_view cell);

// Converts the delays of one file to one-way delays in nanoseconds, and records its assumptions in the diagnostics.
// Delays are rounded to the nearest nanosecond, but a non-zero delay never becomes zero. Every method throws InputError
// if a magnitude exceeds kLongestLink, or if the file contradicts the options.
class DelayReader {
 public:
  // `diagnostics` must outlive this object.
  DelayReader(const ReadOptions& options, Diagnostics& diagnostics);

  // Reads a number with an optional unit, which overrides the unit of `notation`. Returns nullopt if `text` is empty,
  // NaN or negative. Throws InputError if it is anything else that is not a delay.
  std::optional<std::chrono::nanoseconds> Read(std::string_view text, DelayNotation notation, size_t line);

  // Like Read(), for a cell of a table.
  std::optional<std::chrono::nanoseconds> Read(NumberCells& numbers, const TableRow& row, size_t column,
                                               DelayNotation notation);

  // Returns the delay for the absolute value of `number`.
  std::chrono::nanoseconds Magnitude(const Decimal& number, const DelayNotation& notation, std::string_view text,
                                     size_t line);

 private:
  std::optional<std::chrono::nanoseconds> Delay(const std::optional<Decimal>& number, const DelayNotation& notation,
                                                std::string_view text, size_t line);
  void CheckOptions(const DelayNotation& notation, size_t line);

  ReadOptions options_;
  Diagnostics& diagnostics_;
  std::string unit_phrase_;
  bool is_unit_contradicted_ = false;
};

}  // namespace manyways
