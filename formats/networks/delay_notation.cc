#include "formats/networks/delay_notation.h"

#include <algorithm>
#include <utility>

#include "base/text/ascii.h"
#include "base/text/decimal.h"
#include "base/text/quantities.h"

namespace manyways {
namespace {

using std::chrono::nanoseconds;
using namespace std::chrono_literals;

bool IsPing(std::string_view word) { return word == "ping" || word == "pings"; }

struct Word {
  std::string text;
  std::string_view written;
  char before;  // The last punctuation since the previous word, or zero.
  char after;   // The very next character, or zero.
};

std::vector<Word> Split(std::string_view text) {
  const auto is_letter = [](char c) {
    return IsLetter(c) || c == '\xC2' || c == '\xB5' || c == '\xCE' || c == '\xBC' || c == '\x9C';
  };
  std::vector<Word> words;
  char before = '\0';
  for (size_t start = 0, end = 1; start < text.size(); start = end++) {
    if (!is_letter(text[start]) && !IsDigit(text[start])) {
      if (!IsBlank(text[start])) before = text[start];
      continue;
    }
    const auto goes_on = [&](char last, char c) {
      if (IsDigit(text[start])) return IsDigit(c) || c == '.';
      return is_letter(c) && !(last >= 'a' && last <= 'z' && c >= 'A' && c <= 'Z' && end - start > 1);
    };
    while (end < text.size() && goes_on(text[end - 1], text[end])) ++end;
    const std::string_view written = text.substr(start, end - start);
    Word word{Lowercase(written), written, std::exchange(before, '\0'), end < text.size() ? text[end] : '\0'};
    if (!words.empty() && IsAmong(words.back().text + word.text, {"oneway", "roundtrip", "roundtrips", "twoway",
                                                                  "milliseconds", "microseconds", "nanoseconds"})) {
      words.back().text += word.text;
      continue;
    }
    // Some programs drop the underscore of "delay_us".
    for (size_t stem = 3; stem < word.text.size() && stem < 10 && !IsDelayWord(word.text); ++stem) {
      if (!IsDelayWord(word.text.substr(0, stem)) || !ParseDelayUnit(word.text.substr(stem))) continue;
      words.push_back({word.text.substr(0, stem), written, word.before, '_'});
      word = {word.text.substr(stem), written, '_', word.after};
    }
    words.push_back(std::move(word));
  }
  return words;
}

// Returns the unit that `words[at]` states. Many units are also common words, as in "between US regions", or belong to
// a number, as in "every 10 seconds".
std::optional<nanoseconds> UnitAt(std::span<const Word> words, size_t at, const Caption& caption) {
  const Word& word = words[at];
  const std::optional<nanoseconds> unit = ParseDelayUnit(word.text);
  if (!unit || word.text == "min" || word.after == '-') return std::nullopt;
  const bool is_last = at + 1 == words.size();
  if (at == 0 && is_last) return unit;
  const std::string_view previous = at > 0 ? std::string_view(words[at - 1].text) : "";
  const bool is_bracketed = word.before == '(' || word.before == '[' || word.after == ')' || word.after == ']';
  if (const auto number = word.before == '\0' ? ParseDecimal(previous) : std::nullopt) {
    const bool is_scale = at > 1 && (IsAmong(words[at - 2].text, {"x", "unit"}) ||
                                     (at > 2 && IsAmong(words[at - 3].text, {"unit", "units", "multiples"})));
    const int64_t scaled = Multiply(*number, unit->count()).nearest;
    return is_scale && scaled > 0 ? std::optional(nanoseconds(scaled)) : std::nullopt;
  }
  if (word.before == '\'' || previous == "per" || (word.before == '/' && !IsDelayWord(previous))) return std::nullopt;
  if (caption.is_name) return is_last || is_bracketed || IsDelayWord(previous) ? unit : std::nullopt;

  const bool has_small_letters = std::ranges::any_of(caption.text, [](char c) { return c >= 'a' && c <= 'z'; });
  if (word.written == "US" && has_small_letters) return std::nullopt;
  const bool is_introduced = IsDelayWord(previous) || IsAmong(previous, {"in", "unit", "units", "are", "is"});
  const bool is_common_word =
      IsAmong(word.text, {"s", "us", "ns", "sec", "second", "seconds", "minute", "minutes", "milli", "micro", "nano"});
  return !is_common_word || is_bracketed || is_introduced || (is_last && word.before != '\0') ? unit : std::nullopt;
}

// Stores what `line` says in `stated`, unless that already holds the user's choice, and returns whether it has changed.
// Throws if the two differ and the user has chosen neither.
template <typename Value>
bool Adopt(std::optional<Value> said, std::optional<Value> chosen, std::optional<Value>& stated, size_t line,
           std::string_view setting, const InputFile& file) {
  if (!said || said == stated || (chosen && chosen == stated)) return false;
  if (stated && !chosen) {
    file.Fail(line, "the file speaks of {} and of {}; set {}", NotationName(*stated), NotationName(*said), setting);
  }
  stated = said;
  return true;
}

}  // namespace

std::optional<nanoseconds> ParseDelayUnit(std::string_view word) {
  const std::optional<nanoseconds> unit = ParseTimeUnit(word);
  // In a network's file, an "m" is more likely to be a metre.
  return unit > 1min || Lowercase(word) == "m" ? std::nullopt : unit;
}

std::string NotationName(nanoseconds unit) {
  for (const char* name : {"ns", "us", "ms", "s", "min"}) {
    if (ParseTimeUnit(name) == unit) return name;
  }
  return "units of " + FormatDuration(unit);
}

std::vector<std::string> WordsOf(std::string_view text) {
  std::vector<std::string> words;
  for (Word& word : Split(text)) words.push_back(std::move(word.text));
  return words;
}

bool IsDelayWord(std::string_view word) {
  return IsAmong(word, {"delay", "delays", "latency", "latencies", "oneway", "owd", "rtt", "rtts", "roundtrip",
                        "roundtrips", "ping", "pings"});
}

std::vector<DelayNotation> StatementsIn(const Caption& caption) {
  const std::vector<Word> words = Split(caption.text);
  const bool is_halved = std::ranges::any_of(words, [](const Word& word) {
    return IsAmong(word.text, {"half", "halved"}) || (word.before == '/' && word.text == "2" && word.after != '/');
  });
  std::vector<DelayNotation> statements;
  bool is_about_delays = true;
  for (size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i].text;
    if (IsDelayWord(word) || IsAmong(word, {"values", "entries"})) is_about_delays = true;
    if (IsAmong(word, {"timestamp", "timestamps", "epoch", "unix", "interval", "timeout", "duration", "jitter"}))
      is_about_delays = false;
    if (IsAmong(word, {"oneway", "owd"})) statements.push_back({.round_trip = false, .line = caption.line});
    if (IsAmong(word, {"rtt", "rtts", "roundtrip", "roundtrips", "twoway"}) || (IsPing(word) && caption.is_name)) {
      statements.push_back({.round_trip = !is_halved && (i == 0 || words[i - 1].text != "not"), .line = caption.line});
    }
    if (const auto unit = is_about_delays ? UnitAt(words, i, caption) : std::nullopt) {
      statements.push_back({.unit = unit, .line = caption.line});
    }
  }
  return statements;
}

DelayNotation NotationOf(std::span<const Caption> captions, NetworkInput& input) {
  constexpr std::string_view kSetUnit = "network.unit (--unit) to the delays' unit";
  constexpr std::string_view kSetKind = "network.round_trip (--round_trip) to true or false";
  DelayNotation stated;
  for (const Caption& caption : captions) {
    for (const auto& [unit, round_trip, line] : StatementsIn(caption)) {
      if (Adopt(unit, input.options.unit, stated.unit, line, kSetUnit, input)) stated.line = line;
      if (Adopt(round_trip, input.options.round_trip, stated.round_trip, line, kSetKind, input)) stated.line = line;
    }
  }
  // In prose, pings may also be what one-way delays were worked out from.
  for (const auto& [text, line, is_name] : captions) {
    if (stated.round_trip || input.options.round_trip || std::ranges::none_of(WordsOf(text), IsPing)) continue;
    input.Warn(line, fmt::format("a ping is a round trip, but the delays were taken for one way; set {}", kSetKind));
  }
  return stated;
}

}  // namespace manyways
