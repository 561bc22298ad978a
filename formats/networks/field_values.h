#pragma once

// Reads delays, rates and places. A function that takes a `line` throws InputError at it for a bad value.

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "formats/networks/delay_notation.h"
#include "formats/networks/network_input.h"
#include "formats/tables/number_cells.h"

namespace manyways {

// Returns "1.5" for "1.5 ms". Text that does not end in a unit of time is returned whole.
std::string_view WithoutDelayUnit(std::string_view text);

// Whether the cell is text, and no delay with a unit.
bool IsName(std::string_view cell);

// Like IsName(), where a site is expected. There NA is North America, and not a missing value.
bool IsLabel(std::string_view cell);

// Whether the text is zero, with or without a unit, or is missing.
bool IsZeroOrMissing(std::string_view text);

// Returns the one-way delay for the absolute value of `number`, which was written as `text`, and records what it has
// assumed. The delay is rounded to the nearest nanosecond, but a non-zero delay never becomes zero. It is an error if
// it exceeds kLongestLink, or if `notation` contradicts the options.
std::chrono::nanoseconds OneWayDelay(const Decimal& number, const DelayNotation& notation, std::string_view text,
                                     size_t line, NetworkInput& input);

// Returns the OneWayDelay() of a number with an optional unit, which overrides the unit of `notation`. Returns nullopt
// if the number is missing or negative.
std::optional<std::chrono::nanoseconds> ReadDelay(std::string_view text, DelayNotation notation, size_t line,
                                                  NetworkInput& input);

// The same, for a cell of a table.
std::optional<std::chrono::nanoseconds> ReadDelay(NumberCells& numbers, const TableRow& row, size_t column,
                                                  DelayNotation notation, NetworkInput& input);

// Reads a rate such as "1 Gbit", up to kFastestRate, in bits per second. Returns zero if the rate is missing or
// negative. Files disagree on the unit of a bare number, so that returns zero too, with a warning.
uint64_t ReadRateWithUnit(std::string_view text, size_t line, NetworkInput& input);

// The same, for a bare number in multiples of `unit` bits per second.
uint64_t ReadRateInUnits(std::string_view text, int64_t unit, size_t line, const InputFile& file);

// Warns that `text`, a link's loss or jitter, is ignored, unless it is zero or missing. A Topology stores neither, so
// the warning tells the user to set the scenario field `network.<setting>` instead.
void WarnOfIgnored(std::string_view text, std::string_view setting, size_t line, NetworkInput& input);

// Returns the place, whose latitude and longitude must be in range.
Place CheckedPlace(double latitude, double longitude, size_t line, const InputFile& file);

}  // namespace manyways
