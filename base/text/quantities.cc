#include "base/text/quantities.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <string>

#include "base/text/ascii.h"
#include "base/text/decimal.h"

namespace manyways {
namespace {

using namespace std::chrono_literals;

struct Unit {
  std::string_view name;
  int64_t size;  // In nanoseconds or in bytes.
};

// Each list is sorted from the largest unit to the smallest.
constexpr int64_t kSecond = 1'000'000'000;
constexpr Unit kClockUnits[] = {{"d", 86'400 * kSecond}, {"h", 3'600 * kSecond}, {"m", 60 * kSecond}};
constexpr Unit kDecimalUnits[] = {{"s", kSecond}, {"ms", 1'000'000}, {"us", 1'000}, {"ns", 1}};
constexpr Unit kSizeUnits[] = {
    {"TiB", int64_t{1} << 40},
    {"TB", 1'000'000'000'000},
    {"GiB", 1 << 30},
    {"GB", 1'000'000'000},
    {"MiB", 1 << 20},
    {"MB", 1'000'000},
    {"KiB", 1 << 10},
    {"kB", 1000},
    {"B", 1},
};

constexpr std::string_view kNumeric = "0123456789.";

std::optional<Decimal> TakeDecimal(std::string_view& text) {
  return ParseDecimal(TakePrefix(text, text.find_first_not_of(kNumeric)));
}

// Formats the duration in the largest decimal unit in which its value is at least 1.
std::string FormatBelowMinute(int64_t nanoseconds) {
  const Unit& unit = *std::ranges::find_if(kDecimalUnits, [&](const Unit& u) { return u.size <= nanoseconds; });
  std::string text = fmt::format("{}.{:09}", nanoseconds / unit.size, nanoseconds % unit.size * (kSecond / unit.size));
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text.append(unit.name);
}

// Returns the number of bytes in a unit such as "MB", ignoring case.
std::optional<int64_t> BytesIn(std::string_view name) {
  const Unit* unit = std::ranges::find(kSizeUnits, Lowercase(name), [](const Unit& u) { return Lowercase(u.name); });
  return unit == std::end(kSizeUnits) ? std::nullopt : std::optional(unit->size);
}

}  // namespace

std::optional<std::chrono::nanoseconds> ParseTimeUnit(std::string_view word) {
  std::string name = Lowercase(word);
  if (name.size() > 3 && name.ends_with('s')) name.pop_back();
  if (IsAmong(name, {"ms", "msec", "milli", "millisec", "millisecond"})) return 1ms;
  if (IsAmong(name, {"us", "usec", "micro", "microsec", "microsecond"})) return 1us;
  // Keyboards differ in whether they produce the micro sign or the Greek mu.
  if (IsAmong(name, {"\u00b5s", "\u00b5sec", "\u03bcs", "\u03bcsec", "\u039cs"})) return 1us;
  if (IsAmong(name, {"ns", "nsec", "nano", "nanosecond"})) return 1ns;
  if (IsAmong(name, {"s", "sec", "second"})) return 1s;
  if (IsAmong(name, {"m", "min", "minute"})) return 1min;
  if (IsAmong(name, {"h", "hour"})) return 1h;
  if (IsAmong(name, {"d", "day"})) return 24h;
  return std::nullopt;
}

std::optional<std::chrono::nanoseconds> ParseDuration(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative) text.remove_prefix(1);
  if (text == "0") return std::chrono::nanoseconds(0);

  int64_t total = 0;
  int64_t previous_unit = std::numeric_limits<int64_t>::max();
  do {
    const auto number = TakeDecimal(text);
    const std::string_view symbol = TakePrefix(text, text.find_first_of(kNumeric));
    if (!number || !IsAmong(symbol, {"d", "h", "m", "s", "ms", "us", "\u00b5s", "\u03bcs", "ns"})) return std::nullopt;
    const int64_t unit = ParseTimeUnit(symbol)->count();
    const DecimalProduct part = Multiply(*number, unit);
    if (unit >= previous_unit || !part.exact || part.floor > kLongestDuration.count() - total) return std::nullopt;
    total += part.floor;
    previous_unit = unit;
  } while (!text.empty());
  return std::chrono::nanoseconds(negative ? -total : total);
}

std::string FormatDuration(std::chrono::nanoseconds duration) {
  if (duration.count() == 0) return "0s";
  // Use an unsigned number, because the smallest int64_t cannot be negated.
  auto rest = static_cast<uint64_t>(duration.count());
  std::string text;
  if (duration.count() < 0) {
    text += '-';
    rest = -rest;
  }
  for (const Unit& unit : kClockUnits) {
    if (const uint64_t count = rest / unit.size; count > 0) text += fmt::format("{}{}", count, unit.name);
    rest %= unit.size;
  }
  return rest == 0 ? text : text + FormatBelowMinute(static_cast<int64_t>(rest));
}

std::optional<uint64_t> ParseRate(std::string_view text) {
  text = TrimBlanks(text);
  const std::optional<Decimal> number = TakeDecimal(text);
  text = TrimBlanks(text);
  const std::optional<int64_t> multiple = BytesIn(std::string(TakePrefix(text, text.find_first_of("bB"))) + 'B');
  std::string name = Lowercase(text);
  if (name.ends_with("/s") || name.ends_with("ps")) name.resize(name.size() - 2);
  if (!number || !multiple || !IsAmong(name, {"b", "bit", "bits", "byte", "bytes"})) return std::nullopt;
  const bool counts_bytes = name == "b" ? text[0] == 'B' : name.starts_with("byte");
  const auto rate = static_cast<uint64_t>(Multiply(*number, *multiple * (counts_bytes ? 8 : 1)).nearest);
  return rate >= 1 && rate <= kFastestRate ? std::optional(rate) : std::nullopt;
}

std::optional<uint64_t> ParseSize(std::string_view text) {
  text = TrimBlanks(text);
  const std::optional<Decimal> number = TakeDecimal(text);
  const std::optional<int64_t> unit = BytesIn(TrimBlanks(text));
  if (!number || !unit) return std::nullopt;
  const int64_t bytes = Multiply(*number, *unit).floor;
  return bytes < std::numeric_limits<int64_t>::max() ? std::optional<uint64_t>(bytes) : std::nullopt;
}

std::string FormatSize(uint64_t bytes) {
  if (bytes == 0) return "0B";
  const Unit& unit = *std::ranges::find_if(kSizeUnits, [&](const Unit& u) { return bytes % u.size == 0; });
  return std::to_string(bytes / unit.size).append(unit.name);
}

}  // namespace manyways
