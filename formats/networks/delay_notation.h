#pragma once

// What a file states about its delays, in a title, a corner cell or the name of a column.

#include <chrono>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/networks/network_input.h"

namespace manyways {

struct DelayNotation {
  std::optional<std::chrono::nanoseconds> unit = {};
  std::optional<bool> round_trip = {};
  size_t line = 0;  // Where it is stated, if not beside the delay.
};

struct Caption {
  std::string text;
  size_t line;
  bool is_name = false;  // Whether it is the name of a column or a corner cell, rather than prose.
};

// Returns the unit that a word such as "ms" or "seconds" names, ignoring case, if it is one that delays are given in.
std::optional<std::chrono::nanoseconds> ParseDelayUnit(std::string_view word);

// Returns "ms" and the like, or "units of 10us".
std::string NotationName(std::chrono::nanoseconds unit);
inline std::string NotationName(bool round_trip) { return round_trip ? "round trips" : "one-way delays"; }

// Splits text such as "avgRTT (ms)" into its words and numbers, in lower case. "One way" and "round trip" are one each.
std::vector<std::string> WordsOf(std::string_view text);

// Whether one of WordsOf() means a delay, as "latency" and "rtt" do.
bool IsDelayWord(std::string_view word);

// Returns one notation for each unit, and for each mention of round trips or one-way delays.
std::vector<DelayNotation> StatementsIn(const Caption& caption);

// Combines what the captions state. Throws InputError if they disagree, unless the options side with one of them.
DelayNotation NotationOf(std::span<const Caption> captions, NetworkInput& input);

}  // namespace manyways
