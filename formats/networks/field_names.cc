#include "formats/networks/field_names.h"

#include <algorithm>
#include <initializer_list>
#include <string>
#include <unordered_map>

#include "base/text/ascii.h"

namespace manyways {
namespace {

using enum Field;

constexpr size_t kLongestName = 64;

std::unordered_map<std::string_view, Field> ListPlainNames() {
  std::unordered_map<std::string_view, Field> fields;
  const auto add = [&](Field field, std::initializer_list<std::string_view> names) {
    for (const std::string_view name : names) fields.emplace(name, field);
  };
  add(kId, {"id"});
  add(kLabel, {"label"});
  add(kName, {"name", "city", "site", "place", "location", "node", "host"});
  add(kLatitude, {"lat", "latitude", "latdeg", "latitudedeg"});
  add(kLongitude, {"lon", "lng", "long", "longitude", "londeg", "longitudedeg"});
  add(kPopulation, {"population", "pop"});
  add(kWeight, {"weight"});
  add(kUpload, {"hostbandwidthup", "bandwidthup"});
  add(kDownload, {"hostbandwidthdown", "bandwidthdown"});
  add(kAxis, {"x", "y", "z", "x0", "x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8", "x9"});
  add(kHeight, {"height", "h"});
  add(kSource, {"source", "src", "from", "origin", "u", "node1"});
  add(kTarget, {"target", "dst", "dest", "destination", "to", "v", "node2"});
  add(kRate, {"bandwidth", "bw", "rate"});
  add(kBitsPerSecond, {"linkspeedraw"});
  add(kSample, {"time", "ts", "count", "seq", "sequence", "sample", "run", "round", "trial", "attempt", "iteration"});
  add(kUnit, {"unit", "units"});
  add(kLoss, {"packetloss", "loss"});
  add(kJitter, {"jitter"});
  return fields;
}

bool HasAny(const std::vector<std::string>& words, std::initializer_list<std::string_view> wanted) {
  return std::ranges::find_first_of(words, wanted) != words.end();
}

std::optional<FieldName> ParseDelayName(std::string_view name, const std::vector<std::string>& words) {
  if (std::ranges::none_of(words, IsDelayWord) ||
      HasAny(words, {"jitter", "std", "stddev", "stdev", "sd", "dev", "mdev", "deviation", "var", "variance",
                     "variation", "count", "samples", "id", "loss", "unit", "timestamp"})) {
    return std::nullopt;
  }
  FieldName delay{.field = kDelay, .rank = std::ranges::count_if(words, IsDelayWord) > 1 || words[0] == "ping" ? 1 : 0};
  for (const DelayNotation& said : StatementsIn({std::string(name), 0, true})) {
    if (said.unit) delay.notation.unit = said.unit;
    if (said.round_trip) delay.notation.round_trip = said.round_trip;
  }
  for (const std::string& word : words) {
    if (IsDelayWord(word) || (word != "min" && ParseTimeUnit(word))) continue;
    delay.rank =
        std::max(delay.rank, IsAmong(word, {"avg", "average", "mean", "median", "time", "in", "link"}) ? 1 : 2);
  }
  return delay;
}

}  // namespace

// Programs differ in their punctuation. For example, igraph drops the underscores from GML keys.
std::string WithoutPunctuation(std::string_view name) {
  std::string bare = Lowercase(name);
  std::erase_if(bare, [](char c) { return static_cast<unsigned char>(c) < 0x80 && !IsLetter(c) && !IsDigit(c); });
  return bare;
}

std::optional<FieldName> ParseFieldName(std::string_view name) {
  static const auto kPlainNames = ListPlainNames();
  if (name.size() > kLongestName) return std::nullopt;
  if (const auto plain = kPlainNames.find(WithoutPunctuation(name)); plain != kPlainNames.end())
    return FieldName{plain->second};
  const std::vector<std::string> words = WordsOf(name);
  if (const auto delay = ParseDelayName(name, words)) return delay;
  if (HasAny(words, {"timestamp", "datetime", "date", "epoch", "measured"})) return FieldName{kSample};
  if (words.size() == 1 && IsAmong(words[0], {"sender", "client"})) return FieldName{.field = kSource, .rank = 2};
  if (words.size() == 1 && IsAmong(words[0], {"receiver", "server"})) return FieldName{.field = kTarget, .rank = 2};
  // Such as "src_region".
  const auto end = words.size() == 2 ? kPlainNames.find(words[0]) : kPlainNames.end();
  const bool names_end = end != kPlainNames.end() && (end->second == kSource || end->second == kTarget) &&
                         HasAny(words, {"id", "name", "node", "host", "site", "city", "region", "zone", "ip", "addr",
                                        "address", "router"});
  return names_end ? std::optional(FieldName{.field = end->second, .rank = 1}) : std::nullopt;
}

}  // namespace manyways
