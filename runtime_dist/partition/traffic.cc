#include "runtime_dist/partition/traffic.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "base/text/printable.h"
#include "formats/tables/table_reader.h"

namespace manyways {

void TrafficCounter::Write(const TraceRecord& record) {
  if (record.kind != TraceRecord::Kind::kMessage || record.from.member() == record.member) return;
  const uint64_t pair =
      uint64_t{std::min(record.from.member(), record.member)} << 32 | std::max(record.from.member(), record.member);
  if (counts_.size() < most_pairs_ || counts_.contains(pair)) ++counts_[pair];
}

std::vector<PairTraffic> TrafficCounter::Pairs() const {
  std::vector<PairTraffic> pairs;
  pairs.reserve(counts_.size());
  for (const auto& [pair, count] : counts_)
    pairs.push_back({static_cast<uint32_t>(pair >> 32), static_cast<uint32_t>(pair), count});
  std::ranges::sort(pairs);
  return pairs;
}

std::string FormatTraffic(const std::vector<PairTraffic>& traffic) {
  std::string text = "# member member messages\n";
  for (const auto& [lower, higher, messages] : traffic)
    text += fmt::format("{} {} {}\n", lower, higher, std::min<uint64_t>(messages, UINT32_MAX));
  return text;
}

std::vector<PairTraffic> ParseTraffic(std::string_view text, std::string_view file, uint32_t members) {
  TableReader table = OpenTable(text, file);
  std::vector<PairTraffic> traffic;
  for (TableRow row; table.Next(row);) {
    std::array<uint32_t, 3> numbers{};
    if (row.Filled() != numbers.size()) table.Fail(row.line, "expected two members and a count of messages");
    for (size_t i = 0; i < numbers.size(); ++i) {
      const std::string_view cell = row.cells[i];
      const auto [end, error] = std::from_chars(cell.begin(), cell.end(), numbers[i]);
      if (error != std::errc() || end != cell.end())
        table.Fail(row.line, "{} is not a whole number below 2^32", Quoted(cell));
    }
    const auto [lower, higher] = std::minmax(numbers[0], numbers[1]);
    if (higher >= members) {
      table.Fail(row.line, "there is no member {}; remove the file to have this scenario measured", higher);
    }
    if (lower != higher && numbers[2] != 0) traffic.push_back({lower, higher, numbers[2]});
  }
  return traffic;
}

}  // namespace manyways
