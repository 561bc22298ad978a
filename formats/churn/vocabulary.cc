#include "formats/churn/vocabulary.h"

#include <initializer_list>
#include <string>

#include "base/text/ascii.h"
#include "base/text/quantities.h"

namespace manyways {
namespace {

// Other marks, such as the one in "!up", may change what a word means.
bool IsPunctuation(char c) { return std::string_view(" _-.:/@#()[]").find(c) != std::string_view::npos; }

std::string Bare(std::string_view word) {
  std::string bare = Lowercase(word);
  std::erase_if(bare, IsPunctuation);
  return bare;
}

// Returns `word` without the first of `endings` that matches, unless removing that ending would leave nothing.
std::string_view Stem(std::string_view word, std::initializer_list<std::string_view> endings) {
  for (const std::string_view ending : endings) {
    if (word.size() > ending.size() && word.ends_with(ending)) return word.substr(0, word.size() - ending.size());
  }
  return word;
}

// Returns the "ms" of "time_ms", "timeMs" or "Time (ms)".
std::string_view LastWord(std::string_view name) {
  while (!name.empty() && IsPunctuation(name.back())) name.remove_suffix(1);
  const auto is_hump = [&](size_t at) { return name[at - 1] >= 'a' && name[at] >= 'A' && name[at] <= 'Z'; };
  size_t start = name.empty() ? 0 : name.size() - 1;
  while (start > 0 && !IsPunctuation(name[start - 1]) && !is_hump(start)) --start;
  return name.substr(start);
}

bool IsFaultStart(std::string_view word) {
  return IsAmong(word, {"faultstart", "faultbegin", "failurestart", "outagestart", "downstart", "downtimestart"});
}

bool IsFaultEnd(std::string_view word) {
  return IsAmong(word, {"faultend", "faultstop", "failureend", "outageend", "downend", "downtimeend"});
}

// These four kinds of word name both an event and the column that holds the times of such events.
bool IsJoin(std::string_view word) {
  return IsAmong(word, {"sessionstart", "join", "joined", "arrival", "login", "connect"});
}
bool IsLeave(std::string_view word) {
  return IsAmong(word, {"sessionend", "leave", "left", "departure", "logout", "disconnect"});
}
bool IsCrash(std::string_view word) { return IsAmong(word, {"fail", "failed", "failure", "crash", "crashed"}); }
bool IsRepair(std::string_view word) {
  return IsAmong(word, {"recover", "recovered", "recovery", "repair", "repaired"});
}

ColumnMeaning MeaningOfTimeColumn(std::string_view word) {
  if (IsAmong(word, {"time", "timestamp", "eventtime", "eventtimestamp", "datetime"})) return {kTimeField};
  if (IsAmong(word, {"t", "ts", "at", "when", "date", "elapsed"})) return {.field = kTimeField, .vague = true};
  word = Stem(word, {"timestamp", "time", "date", "at", "ts"});
  if (IsAmong(word, {"start", "started", "begin", "from", "eventstart"})) return {kStartField};
  if (IsAmong(word, {"end", "ended", "stop", "stopped", "finish", "to", "until", "eventend", "eventstop"}))
    return {kEndField};
  if (IsJoin(word)) return {.field = kStartField, .interval = Interval::kSession};
  if (IsLeave(word)) return {.field = kEndField, .interval = Interval::kSession};
  if (IsFaultStart(word) || IsCrash(word)) return {.field = kStartField, .interval = Interval::kOutage};
  if (IsFaultEnd(word) || IsRepair(word) || word == "restored")
    return {.field = kEndField, .interval = Interval::kOutage};
  if (IsAmong(word, {"up", "online"})) return {.up = true};
  if (IsAmong(word, {"down", "offline"})) return {.up = false};
  return {};
}

}  // namespace

std::optional<ChurnEventKind> EventKindNamed(std::string_view word) {
  using enum ChurnEventKind;
  // Numbers are checked before punctuation is removed. Otherwise -1 and 0.1 would be mistaken for other numbers.
  if (IsAmong(word, {"1", "1.0"})) return kUp;
  if (IsAmong(word, {"0", "0.0"})) return kDown;
  const std::string bare = Bare(word);
  if (IsFaultStart(bare)) return kFaultStart;
  if (IsFaultEnd(bare)) return kFaultEnd;
  if (IsAmong(bare, {"up", "online", "on", "alive", "available", "connected", "true", "yes"})) return kUp;
  if (IsAmong(bare, {"down", "offline", "off", "dead", "unavailable", "disconnected", "false", "no"})) return kDown;
  if (IsJoin(bare) || IsRepair(bare) || IsAmong(bare, {"start", "started", "restart", "arrive", "add"})) return kUp;
  if (IsLeave(bare) || IsCrash(bare) || IsAmong(bare, {"stop", "stopped", "end", "depart", "remove"})) return kDown;
  return std::nullopt;
}

std::optional<std::chrono::nanoseconds> TimeUnitNamed(std::string_view word) { return ParseTimeUnit(Bare(word)); }

ColumnMeaning MeaningOfColumn(std::string_view name) {
  const std::string word = Bare(name);
  const std::string_view stem = Stem(word, {"id", "name"});
  if (IsAmong(stem, {"node", "host", "server", "machine", "peer", "member", "instance", "device"})) return {kNodeField};
  if (IsAmong(word, {"id", "name", "ip", "address"})) return {.field = kNodeField, .vague = true};
  if (IsAmong(word, {"event", "eventtype", "eventname", "action"})) return {kEventField};
  if (IsAmong(word, {"type", "kind", "state", "status", "alive", "available", "isup"}))
    return {.field = kEventField, .vague = true};

  const std::string last = Lowercase(LastWord(name));
  const std::string_view front = std::string_view(word).substr(0, word.size() - last.size());
  const std::optional<std::chrono::nanoseconds> unit = ParseTimeUnit(last);
  if (unit && front.empty()) return {.field = kTimeField, .vague = true, .unit = unit};
  ColumnMeaning meaning = MeaningOfTimeColumn(unit || last == "utc" ? front : word);
  meaning.unit = unit;
  return meaning;
}

}  // namespace manyways
