#include "formats/networks/field_values.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <string>
#include <utility>

#include "base/text/ascii.h"
#include "base/text/quantities.h"

namespace manyways {
namespace {

using std::chrono::nanoseconds;
using namespace std::chrono_literals;

// Checks the notation of a delay against the options, and records whose unit it has.
void CheckNotation(const DelayNotation& notation, size_t line, NetworkInput& input) {
  const ReadOptions& options = input.options;
  if (notation.round_trip && options.round_trip && notation.round_trip != options.round_trip) {
    input.Fail(line, "the file has {}, which contradicts network.round_trip (--round_trip); leave that out",
               NotationName(*notation.round_trip));
  }
  if (!notation.unit) {
    if (!std::exchange(input.has_bare_delays, true))
      input.Assume("delays in " + NotationName(options.unit.value_or(1ms)));
    return;
  }
  input.Assume("delays in the file's own units");
  if (!options.unit || options.unit == notation.unit || input.unit_conflict) return;
  input.unit_conflict = {
      line, fmt::format("the file has delays in {}, which contradicts the {} of network.unit (--unit); leave that out",
                        NotationName(*notation.unit), NotationName(*options.unit))};
}

// Returns the OneWayDelay() of `number`, which was read from `text`, unless it is missing or negative.
std::optional<nanoseconds> MeasuredDelay(const std::optional<Decimal>& number, DelayNotation notation,
                                         std::string_view text, size_t line, NetworkInput& input) {
  if (!number || (number->negative && number->digits != 0)) return std::nullopt;
  const std::string_view unit = TrimCell(text.substr(WithoutDelayUnit(text).size()));
  if (!unit.empty()) notation = {.unit = ParseDelayUnit(unit), .round_trip = notation.round_trip};
  return OneWayDelay(*number, notation, text, line, input);
}

}  // namespace

std::string_view WithoutDelayUnit(std::string_view text) {
  const size_t digits = text.find_last_of("0123456789.") + 1;
  const bool has_unit = digits != 0 && digits != text.size() && ParseDelayUnit(TrimCell(text.substr(digits)));
  return has_unit ? text.substr(0, digits) : text;
}

bool IsName(std::string_view cell) { return IsWord(cell) && IsWord(WithoutDelayUnit(cell)); }

bool IsLabel(std::string_view cell) { return IsName(cell) || Lowercase(cell) == "na"; }

bool IsZeroOrMissing(std::string_view text) {
  const std::string_view number = text.substr(0, text.find_first_not_of("+-0123456789.,"));
  const bool is_zero = !number.empty() && number.find_first_of("123456789") == std::string_view::npos;
  return is_zero || IsMissing(text);
}

nanoseconds OneWayDelay(const Decimal& number, const DelayNotation& notation, std::string_view text, size_t line,
                        NetworkInput& input) {
  // Zero is the same in any unit.
  if (number.digits != 0) CheckNotation(notation, notation.line != 0 ? notation.line : line, input);
  const nanoseconds unit = notation.unit.value_or(input.options.unit.value_or(1ms));
  const bool halve = notation.round_trip.value_or(input.options.round_trip.value_or(false));
  if (halve) input.Assume("round trips halved");

  const DecimalProduct product = Multiply(number, unit.count());
  if (product.nearest > kLongestLink.count()) {
    input.Fail(line, "{} is over an hour in units of {}; check it{}", Quoted(text), FormatDuration(unit),
               notation.unit ? "" : " and network.unit");
  }
  // Halving the rounded product would round twice.
  const int64_t one_way = halve ? (product.floor + 1) / 2 : product.nearest;
  return nanoseconds(std::max<int64_t>(one_way, number.digits == 0 ? 0 : 1));
}

std::optional<nanoseconds> ReadDelay(std::string_view text, DelayNotation notation, size_t line, NetworkInput& input) {
  const std::optional<Decimal> number = ParseDecimal(WithoutDelayUnit(text));
  if (number || IsMissing(text)) return MeasuredDelay(number, notation, text, line, input);
  input.Fail(line, R"({} is not a delay; write a number such as 1.5 or "1.5 ms", or NaN if there is none)",
             Quoted(text));
}

std::optional<nanoseconds> ReadDelay(NumberCells& numbers, const TableRow& row, size_t column, DelayNotation notation,
                                     NetworkInput& input) {
  const size_t unit_bytes = row[column].size() - WithoutDelayUnit(row[column]).size();
  return MeasuredDelay(numbers.Read(row, column, unit_bytes), notation, row[column], row.line, input);
}

uint64_t ReadRateWithUnit(std::string_view text, size_t line, NetworkInput& input) {
  if (IsZeroOrMissing(text) || text.starts_with('-')) return 0;
  if (const auto rate = ParseRate(boost::replace_first_copy(std::string(text), "\u00a0", " "))) return *rate;
  if (IsWord(text)) input.Fail(line, "{} is not a rate; write one such as \"1 Gbit\"", Quoted(text));
  input.Warn(line, "a bandwidth without a unit was ignored; write it as in \"100 Mbit\"");
  return 0;
}

uint64_t ReadRateInUnits(std::string_view text, int64_t unit, size_t line, const InputFile& file) {
  if (IsMissing(text)) return 0;
  const std::optional<Decimal> number = ParseDecimal(text);
  if (!number) file.Fail(line, "{} is not a rate; write a plain number", Quoted(text));
  if (number->negative || number->digits == 0) return 0;
  const auto rate = static_cast<uint64_t>(Multiply(*number, unit).nearest);
  if (rate > kFastestRate) file.Fail(line, "the rate {} is over 1,000 Tbit/s, the limit; check its unit", Quoted(text));
  return std::max<uint64_t>(rate, 1);
}

void WarnOfIgnored(std::string_view text, std::string_view setting, size_t line, NetworkInput& input) {
  if (IsZeroOrMissing(text)) return;
  input.Warn(line, fmt::format("the {0} that the file gives was ignored; set network.{0} instead", setting));
}

Place CheckedPlace(double latitude, double longitude, size_t line, const InputFile& file) {
  if (std::abs(latitude) <= 90 && std::abs(longitude) <= 180) return {latitude, longitude};
  file.Fail(line,
            "latitude {} and longitude {} are not on the globe; give degrees within 90 and 180 of zero, and check that "
            "the two are not swapped",
            latitude, longitude);
}

}  // namespace manyways
