#include "formats/networks/field_names.h"

#include <algorithm>
#include <initializer_list>
#include <string>

#include "base/text/ascii.h"

namespace manyways {
namespace {

using enum Field;

constexpr size_t kLongestName = 64;

// Programs differ in their punctuation. For example, igraph drops the underscores from GML keys.
std::optional<Field> FieldOfPlainName(std::string_view name) {
  const std::string bare = WithoutPunctuation(name);
  if (bare == "id") return kId;
  if (bare == "label") return kLabel;
  if (IsAmong(bare, {"name", "city", "site", "place", "location", "node", "host"})) return kName;
  if (IsAmong(bare, {"lat", "latitude", "latdeg", "latitudedeg"})) return kLatitude;
  if (IsAmong(bare, {"lon", "lng", "long", "longitude", "londeg", "longitudedeg"})) return kLongitude;
  if (IsAmong(bare, {"population", "pop"})) return kPopulation;
  if (bare == "weight") return kWeight;
  if (IsAmong(bare, {"hostbandwidthup", "bandwidthup"})) return kUpload;
  if (IsAmong(bare, {"hostbandwidthdown", "bandwidthdown"})) return kDownload;
  if (IsAmong(bare, {"x", "y", "z", "x0", "x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8", "x9"})) return kAxis;
  if (IsAmong(bare, {"height", "h"})) return kHeight;
  if (IsAmong(bare, {"source", "src", "from", "origin", "u", "node1"})) return kSource;
  if (IsAmong(bare, {"target", "dst", "dest", "destination", "to", "v", "node2"})) return kTarget;
  if (IsAmong(bare, {"bandwidth", "bw", "rate"})) return kRate;
  if (bare == "linkspeedraw") return kBitsPerSecond;
  if (IsAmong(bare, {"unit", "units"})) return kUnit;
  if (IsAmong(bare, {"packetloss", "loss"})) return kLoss;
  if (bare == "jitter") return kJitter;
  if (IsAmong(bare,
              {"time", "ts", "count", "seq", "sequence", "sample", "run", "round", "trial", "attempt", "iteration"}))
    return kSample;
  return std::nullopt;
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
    if (IsDelayWord(word) || (word != "min" && ParseDelayUnit(word))) continue;
    delay.rank =
        std::max(delay.rank, IsAmong(word, {"avg", "average", "mean", "median", "time", "in", "link"}) ? 1 : 2);
  }
  return delay;
}

}  // namespace

std::optional<FieldName> ParseFieldName(std::string_view name) {
  if (name.size() > kLongestName) return std::nullopt;
  if (const std::optional<Field> plain = FieldOfPlainName(name)) return FieldName{*plain};
  const std::vector<std::string> words = WordsOf(name);
  if (const auto delay = ParseDelayName(name, words)) return delay;
  if (HasAny(words, {"timestamp", "datetime", "date", "epoch", "measured"})) return FieldName{kSample};
  if (words.size() == 1 && HasAny(words, {"sender", "client"})) return FieldName{.field = kSource, .rank = 2};
  if (words.size() == 1 && HasAny(words, {"receiver", "server"})) return FieldName{.field = kTarget, .rank = 2};
  // Such as "src_region".
  if (words.size() != 2 || !HasAny(words, {"id", "name", "node", "host", "site", "city", "region", "zone", "ip", "addr",
                                           "address", "router"})) {
    return std::nullopt;
  }
  const Field end = FieldOfPlainName(words[0]).value_or(kId);
  return end == kSource || end == kTarget ? std::optional(FieldName{.field = end, .rank = 1}) : std::nullopt;
}

}  // namespace manyways
