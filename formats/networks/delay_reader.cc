#include "formats/networks/delay_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <utility>

#include "base/text/ascii.h"
#include "base/text/printable.h"
#include "base/text/quantities.h"

namespace manyways {
namespace {

using std::chrono::nanoseconds;
using namespace std::chrono_literals;

// Returns the length of the unit that ends `text`, with any blanks before it, and sets it in `notation`.
size_t TakeUnit(std::string_view text, DelayNotation& notation) {
  const size_t digits = text.find_last_of("0123456789.") + 1;
  if (digits == 0 || digits == text.size()) return 0;
  std::string_view word = TrimBlanks(text.substr(digits));
  if (word.starts_with("\u00a0")) word.remove_prefix(2);
  const std::optional<nanoseconds> unit = ParseTimeUnit(word);
  if (!unit) return 0;
  notation = {.unit = unit, .round_trip = notation.round_trip};
  return text.size() - digits;
}

}  // namespace

bool IsDelayWithUnit(std::string_view text) {
  DelayNotation notation;
  const size_t unit_bytes = TakeUnit(text, notation);
  return unit_bytes > 0 && !IsWord(text.substr(0, text.size() - unit_bytes));
}

bool IsName(std::string_view cell) { return IsWord(cell) && !IsDelayWithUnit(cell); }

bool IsLabel(std::string_view cell) { return IsName(cell) || Lowercase(cell) == "na"; }

DelayReader::DelayReader(const ReadOptions& options, Diagnostics& diagnostics)
    : options_(options), diagnostics_(diagnostics), unit_phrase_("delays in " + UnitName(options.unit.value_or(1ms))) {}

std::optional<nanoseconds> DelayReader::Read(NumberCells& numbers, const TableRow& row, size_t column,
                                             DelayNotation notation) {
  const size_t unit_bytes = TakeUnit(row.cells[column], notation);
  return Delay(numbers.Read(row, column, unit_bytes), notation, row.cells[column], row.line);
}

std::optional<nanoseconds> DelayReader::Read(std::string_view text, DelayNotation notation, size_t line) {
  const std::optional<Decimal> number = ParseDecimal(text.substr(0, text.size() - TakeUnit(text, notation)));
  if (!number && !IsMissing(text)) {
    diagnostics_.Fail(line, fmt::format("{} is not a delay; write a number such as 1.5 or \"1.5 ms\", or NaN if there "
                                        "is none",
                                        Quoted(text)));
  }
  return Delay(number, notation, text, line);
}

std::optional<nanoseconds> DelayReader::Delay(const std::optional<Decimal>& number, const DelayNotation& notation,
                                              std::string_view text, size_t line) {
  if (!number || (number->negative && number->digits != 0)) return std::nullopt;
  return Magnitude(*number, notation, text, line);
}

void DelayReader::CheckOptions(const DelayNotation& notation, size_t line) {
  if (notation.round_trip && options_.round_trip && notation.round_trip != options_.round_trip) {
    diagnostics_.Fail(
        line, fmt::format("the file has {}, which contradicts network.round_trip (--round_trip); leave that out",
                          *notation.round_trip ? "round trips" : "one-way delays"));
  }
  if (!notation.unit || !options_.unit || notation.unit == options_.unit) return;
  if (std::exchange(is_unit_contradicted_, true)) return;
  diagnostics_.NoteContradictedUnit(
      line, fmt::format("the file has delays in {}, which contradicts the {} of network.unit (--unit); leave that out",
                        UnitName(*notation.unit), UnitName(*options_.unit)));
}

nanoseconds DelayReader::Magnitude(const Decimal& number, const DelayNotation& notation, std::string_view text,
                                   size_t line) {
  if (number.digits != 0) CheckOptions(notation, notation.line != 0 ? notation.line : line);
  const nanoseconds unit = notation.unit.value_or(options_.unit.value_or(1ms));
  const bool halve = notation.round_trip.value_or(options_.round_trip.value_or(false));
  // Zero is the same in any unit.
  if (number.digits != 0) {
    diagnostics_.Assume(notation.unit ? "delays in the file's own units" : std::string_view(unit_phrase_));
    if (!notation.unit) diagnostics_.NoteBareDelay();
  }
  if (halve) diagnostics_.Assume("round trips halved");

  const DecimalProduct product = Multiply(number, unit.count());
  if (product.nearest > kLongestLink.count()) {
    diagnostics_.Fail(line, fmt::format("{} is over an hour in units of {}; check it{}", Quoted(text),
                                        FormatDuration(unit), notation.unit ? "" : " and network.unit"));
  }
  // Halving the rounded product would round twice.
  const int64_t one_way = halve ? (product.floor + 1) / 2 : product.nearest;
  return nanoseconds(std::max<int64_t>(one_way, number.digits == 0 ? 0 : 1));
}

}  // namespace manyways
