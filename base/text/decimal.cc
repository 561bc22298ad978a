#include "base/text/decimal.h"

#include <algorithm>
#include <charconv>
#include <limits>
#include <string>

#include "base/text/ascii.h"

namespace manyways {
namespace {

// Wide enough for a 19-digit number times any int64_t, a product that stays below 10^38.
using Wide = __uint128_t;
constexpr int kWideDigits = 38;
constexpr int64_t kLargest = std::numeric_limits<int64_t>::max();

// Removes a leading sign, and returns whether it was a minus.
bool TakeSign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

std::optional<int64_t> ParseExponent(std::string_view text) {
  constexpr int64_t kBeyondAnyText = int64_t{1} << 48;
  const bool negative = TakeSign(text);
  if (!IsWholeNumber(text)) return std::nullopt;
  int64_t exponent = 0;
  for (const char c : text) exponent = std::min(exponent * 10 + (c - '0'), kBeyondAnyText);
  return negative ? -exponent : exponent;
}

int64_t Saturate(Wide value) { return static_cast<int64_t>(std::min<Wide>(value, kLargest)); }

}  // namespace

std::optional<Decimal> ParseDecimal(std::string_view text, char point) {
  constexpr uint64_t kMinOf19Digits = 1'000'000'000'000'000'000;
  Decimal number{.negative = TakeSign(text)};
  bool any_digit = false;
  bool after_point = false;
  for (; !text.empty(); text.remove_prefix(1)) {
    const char c = text[0];
    if (c == point && !after_point) {
      after_point = true;
      continue;
    }
    if (!IsDigit(c)) break;
    any_digit = true;
    if (after_point) --number.exponent;
    if (number.digits < kMinOf19Digits) {
      number.digits = number.digits * 10 + (c - '0');
    } else {
      ++number.exponent;
      number.cut |= c != '0';
    }
  }
  if (!any_digit) return std::nullopt;
  if (text.empty()) return number;

  if (text[0] != 'e' && text[0] != 'E') return std::nullopt;
  const auto exponent = ParseExponent(text.substr(1));
  if (!exponent) return std::nullopt;
  number.exponent += *exponent;
  return number;
}

double ToDouble(const Decimal& number) {
  // Convert through text, because scaling by powers of ten would round more than once.
  const std::string text = std::to_string(number.digits) + 'e' + std::to_string(number.exponent);
  double magnitude = 0;
  const bool fits = std::from_chars(text.data(), text.data() + text.size(), magnitude).ec == std::errc();
  if (!fits && number.exponent > 0) magnitude = std::numeric_limits<double>::infinity();
  return number.negative ? -magnitude : magnitude;
}

DecimalProduct Multiply(const Decimal& number, int64_t factor) {
  Wide product = Wide{number.digits} * factor;
  if (product == 0 || number.exponent < -kWideDigits) return {.floor = 0, .nearest = 0, .exact = product == 0};

  for (int64_t i = 0; i < number.exponent && product <= kLargest; ++i) product *= 10;
  Wide divisor = 1;
  for (int64_t i = 0; i > number.exponent; --i) divisor *= 10;
  const Wide floor = product / divisor;
  const Wide rest = product - floor * divisor;
  return {.floor = Saturate(floor),
          .nearest = Saturate(2 * rest >= divisor ? floor + 1 : floor),
          .exact = rest == 0 && !number.cut && floor <= kLargest};
}

}  // namespace manyways
