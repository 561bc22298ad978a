#include "formats/networks/link_qualities.h"

#include <fmt/format.h>

#include <algorithm>
#include <string>

#include "base/text/decimal.h"
#include "base/text/printable.h"
#include "base/text/quantities.h"
#include "formats/tables/number_cells.h"

namespace manyways {
namespace {

// The zero may be followed by a unit.
bool IsZeroOrMissing(std::string_view text) {
  const std::string_view number = text.substr(0, text.find_first_not_of("+-0123456789.,"));
  const bool is_zero = !number.empty() && number.find_first_of("123456789") == std::string_view::npos;
  return is_zero || IsMissing(text);
}

}  // namespace

uint64_t ReadRateWithUnit(std::string_view text, size_t line, Diagnostics& diagnostics) {
  if (IsZeroOrMissing(text) || text.starts_with('-')) return 0;
  std::string plain(text);
  if (const size_t space = plain.find("\u00a0"); space != std::string::npos) plain.replace(space, 2, " ");
  if (const auto rate = ParseRate(plain)) return *rate;
  if (IsWord(text)) diagnostics.Fail(line, fmt::format("{} is not a rate; write one such as \"1 Gbit\"", Quoted(text)));
  diagnostics.Warn(line, "a bandwidth without a unit was ignored; write it as in \"100 Mbit\"");
  return 0;
}

uint64_t ReadRateInUnits(std::string_view text, int64_t unit, size_t line, const Diagnostics& diagnostics) {
  if (IsMissing(text)) return 0;
  const std::optional<Decimal> number = ParseDecimal(text);
  if (!number) diagnostics.Fail(line, fmt::format("{} is not a rate; write a plain number", Quoted(text)));
  if (number->negative || number->digits == 0) return 0;
  const auto rate = static_cast<uint64_t>(Multiply(*number, unit).nearest);
  if (rate > kFastestRate) {
    diagnostics.Fail(line, fmt::format("the rate {} is over 1,000 Tbit/s, the limit; check its unit", Quoted(text)));
  }
  return std::max<uint64_t>(rate, 1);
}

void WarnOfIgnored(std::string_view text, std::string_view setting, size_t line, Diagnostics& diagnostics) {
  if (IsZeroOrMissing(text)) return;
  diagnostics.Warn(line, fmt::format("the {0} that the file gives was ignored; set network.{0} instead", setting));
}

}  // namespace manyways
