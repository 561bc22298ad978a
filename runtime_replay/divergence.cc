#include "runtime_replay/divergence.h"

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "runtime_core/timeline/event_text.h"

namespace manyways {
namespace {

constexpr Duration kLongestWait = 10s;
constexpr uint64_t kMostEventsAhead = 1'000'000;
// The first difference may lie deep in its message.
constexpr size_t kMostOfADifference = 2000;

using Bytes = std::optional<std::string>;

// For each of the outputs. One that is held leaves in a later event.
std::vector<Bytes> FindReceipts(const RecordedRun& run, CausalMerge ahead, const std::vector<Output>& outputs) {
  const MessageNames names(run.header());
  const TraceRecord input = ahead.last_event()->record;
  const uint64_t last = ahead.last_event()->event + kMostEventsAhead;
  std::map<uint64_t, size_t> awaited;  // By name: the place among the outputs.
  std::vector<size_t> held;
  for (size_t i = 0; i < outputs.size(); ++i) {
    if (outputs[i].departs()) awaited[names.OfSend(input.member, outputs[i])] = i;
    if (outputs[i].kind == Output::Kind::kHold) held.push_back(i);
  }

  std::vector<Bytes> found(outputs.size());
  while (!awaited.empty() || !held.empty()) {
    const TraceEntry* const entry = ahead.Next();
    if (entry == nullptr || entry->event > last || entry->record.clock - input.clock > kLongestWait) break;
    if (entry->record.is_message()) {
      if (const auto place = awaited.extract(names.OfReceipt(*entry))) found[place.mapped()] = entry->bytes();
    }
    if (!entry->is(TraceRecord::Kind::kSynced) || entry->record.member != input.member) continue;
    ForEachOutput(entry->outputs, [&](const Output& output) {
      if (output.kind != Output::Kind::kRelease || !output.departs() || held.empty()) return;
      const Output& first = outputs[held.front()];
      if (std::tie(output.to, output.type, output.size, output.check) !=
          std::tie(first.to, first.type, first.size, first.check))
        return;
      awaited[names.OfSend(input.member, output)] = held.front();
      held.erase(held.begin());
    });
  }
  return found;
}

}  // namespace

Summary::Replay::Divergence DescribeDivergence(const RecordedRun& run, const CausalMerge& merge, std::string_view cause,
                                               std::string_view outputs, std::string_view output_bytes) {
  const TraceEntry& event = *merge.last_event();
  Summary::Replay::Divergence divergence{event.event, event.record.clock, Address::Member(event.record.member),
                                         NameInput(run.types(), event.record), std::string(cause)};
  std::vector<Output> expected;
  std::vector<Output> happened;
  ForEachOutput(event.outputs, [&](const Output& output) { expected.push_back(output); });
  ForEachOutput(outputs, [&](const Output& output) { happened.push_back(output); });
  divergence.first_difference = std::ranges::mismatch(expected, happened).in1 - expected.begin();

  const auto add = [&](std::vector<std::string>& lines, const Output& output, std::optional<std::string_view> bytes) {
    lines.push_back(DescribeOutput(run.types(), output, bytes,
                                   lines.size() == divergence.first_difference ? kMostOfADifference : kBrief));
  };
  const std::vector<Bytes> receipts = FindReceipts(run, merge, expected);
  for (size_t i = 0; i < expected.size(); ++i) add(divergence.expected, expected[i], receipts[i]);
  ForEachOutputWithBytes(outputs, output_bytes, [&](const Output& output, std::string_view bytes) {
    add(divergence.happened, output, bytes);
  });
  return divergence;
}

}  // namespace manyways
