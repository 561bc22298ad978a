#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace manyways {

// The longest duration that users may write. It is a hundred years, so that the sum of two cannot overflow.
inline constexpr std::chrono::nanoseconds kLongestDuration = std::chrono::days(36'525);

// Returns the length of the unit that a word such as "ms", "sec" or "Days" names, ignoring case.
std::optional<std::chrono::nanoseconds> ParseTimeUnit(std::string_view word);

// Parses a duration such as "200ms", "0.5ms", "1m30s", "-5s" or "0", without rounding. The units are d, h, m, s, ms, us
// (or µs) and ns, and a compound duration must name them in that order. Returns std::nullopt for any other text, for a
// fraction of a nanosecond, and for a magnitude beyond kLongestDuration.
std::optional<std::chrono::nanoseconds> ParseDuration(std::string_view text);

// Formats a duration as in "0s", "1.5ms" or "1h30m", without rounding. ParseDuration() can read the result back, up to
// kLongestDuration.
std::string FormatDuration(std::chrono::nanoseconds duration);

inline constexpr uint64_t kFastestRate = 1'000'000'000'000'000;

// Parses a rate such as "10Mbit", "1.5 Gbps", "100 kbit/s", "2MB/s" or "1 Mibit", and returns it in bits per second.
// The prefixes are k, M, G and T, or Ki and so on for powers of 1,024. Only a capital B or the word "byte" means bytes.
// Returns std::nullopt for any other text, for a number without a unit, and for a rate below 1 or above kFastestRate.
std::optional<uint64_t> ParseRate(std::string_view text);

// Parses a size such as "500MB", "1.5 GiB" or "4096B", and returns it in bytes. The units are B, kB, MB, GB and TB, or
// KiB and so on for powers of 1,024, in upper or lower case. Returns std::nullopt for any other text, for a number
// without a unit, and for 2^63 - 1 bytes or more.
std::optional<uint64_t> ParseSize(std::string_view text);

// Formats a size in the largest unit in which it is a whole number, so that ParseSize() reads it back exactly.
std::string FormatSize(uint64_t bytes);

}  // namespace manyways
