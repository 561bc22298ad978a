#include "runtime_core/input/rate_text.h"

#include <algorithm>
#include <string>

#include "runtime_core/input/ascii.h"
#include "runtime_core/input/decimal.h"

namespace manyways {
namespace {

bool TakeAny(std::string_view& text, std::initializer_list<std::string_view> words) {
  for (const std::string_view word : words) {
    if (Lowercase(text.substr(0, word.size())) != word) continue;
    text.remove_prefix(word.size());
    return true;
  }
  return false;
}

int64_t TakeMultiple(std::string_view& unit) {
  int64_t decimal = 1;
  int64_t binary = 1;
  for (const std::string_view prefix : {"k", "m", "g", "t"}) {
    decimal *= 1000;
    binary *= 1024;
    if (TakeAny(unit, {prefix})) return TakeAny(unit, {"i"}) ? binary : decimal;
  }
  return 1;
}

}  // namespace

std::optional<uint64_t> ParseRate(std::string_view text) {
  text = TrimBlanks(text);
  const size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
  const std::optional<Decimal> number = ParseDecimal(text.substr(0, digits));
  std::string_view unit = TrimBlanks(text.substr(digits));
  int64_t factor = TakeMultiple(unit);
  if (!TakeAny(unit, {"bits", "bit"})) {
    if (unit.starts_with('B') || Lowercase(unit).starts_with("byte")) factor *= 8;
    if (!TakeAny(unit, {"bytes", "byte", "b"})) return std::nullopt;
  }
  TakeAny(unit, {"/s", "ps"});
  if (!number || !unit.empty()) return std::nullopt;
  const auto rate = static_cast<uint64_t>(Multiply(*number, factor).nearest);
  return rate >= 1 && rate <= kFastestRate ? std::optional(rate) : std::nullopt;
}

}  // namespace manyways
