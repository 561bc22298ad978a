#include "tools/command/view/diagram.h"

#include <fmt/format.h>
#include <fmt/ostream.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "analysis/timeline/causal_merge.h"
#include "analysis/timeline/cause_tracker.h"
#include "analysis/timeline/event_text.h"
#include "analysis/timeline/survey.h"
#include "base/text/printable.h"
#include "runtime_core/trace/fault_interval.h"
#include "runtime_core/trace/members_changed.h"
#include "runtime_core/trace/stream_messages.h"

namespace manyways {
namespace {

using Index = Diagram::Index;
using Kind = TraceRecord::Kind;
constexpr Index kNone = Diagram::kNone;

constexpr size_t kMaxBytesOfMessage = 2000;
constexpr size_t kMaxLines = 40;
// Once the texts exceed this size, later ones are truncated much more, because a browser limits a string to 512 MiB.
constexpr size_t kGenerousTextBytes = 48 << 20;

class DiagramBuilder {
 public:
  DiagramBuilder(const TraceFolder& traces, const TypeCatalog& types, const Excerpt& excerpt)
      : types_(types),
        excerpt_(excerpt),
        deliveries_(traces),
        causes_(traces.header()),
        sends_(traces.header()),
        lives_(excerpt.lanes.size()) {
    diagram_.gaps = traces.gaps;
  }

  void Take(const TraceEntry& entry) {
    if (entry.is(Kind::kGap) || entry.is(Kind::kDeath)) diagram_.gaps.emplace_back(entry.bytes());
    const bool is_past = entry.event > excerpt_.last_event;
    if (!is_past && entry.is(Kind::kFault)) AddFault(FaultIntervalOf(entry.Whole()));
    if (!is_past) NoteLives(entry);
    if (!entry.is_event()) return;
    const uint64_t cause = is_past ? 0 : causes_.Take(entry);
    const Index lane = LaneOf(Address::Member(entry.record.member));
    const Index index = lane != kNone && entry.event >= excerpt_.first_event && !is_past
                            ? static_cast<Index>(diagram_.events.size())
                            : kNone;
    const uint32_t type = TakeReceipt(entry, index);
    if (index != kNone) AddEvent(entry, lane, type, cause);
    ForEachTransmission(entry,
                        [&](const Output& output, uint32_t sent_type) { TakeSend(entry, index, output, sent_type); });
  }

  void AddFault(const stats::FaultInterval& interval) {
    for (const uint32_t member : interval.first_victims()) {
      const Index lane = LaneOf(Address::Member(member));
      if (lane == kNone) continue;
      diagram_.faults.push_back({lane, Time(Duration(interval.begin())), Time(Duration(interval.end())),
                                 Text(Printable(interval.description()))});
    }
  }

  Diagram Finish() {
    for (Index lane = 0; lane < std::ssize(lives_); ++lane) EndLife(lane, Time::max());
    const Time begin = diagram_.events.empty() ? Time::max() : diagram_.events.front().time;
    for (auto* spans : {&diagram_.lives, &diagram_.faults})
      std::erase_if(*spans, [&](const Diagram::Span& span) { return span.end < begin; });
    return std::move(diagram_);
  }

 private:
  struct Send {
    Time time;
    uint32_t type;
    Index message;
  };

  struct Life {
    std::optional<Time> since;
    uint32_t process = 0;
  };

  Index LaneOf(Address node) const {
    const auto found = std::ranges::lower_bound(excerpt_.lanes, node.member());
    const bool has_lane = node.is_member() && found != excerpt_.lanes.end() && *found == node.member();
    return has_lane ? static_cast<Index>(found - excerpt_.lanes.begin()) : kNone;
  }

  Index Text(std::string text) {
    if (text.empty()) return kNone;
    const auto [entry, is_new] = text_indices_.try_emplace(text, diagram_.texts.size());
    if (!is_new) return entry->second;
    text_bytes_ += text.size();
    diagram_.texts.push_back(std::move(text));
    return entry->second;
  }

  Index Lines(std::vector<std::string> lines) {
    const size_t most = text_bytes_ < kGenerousTextBytes ? kMaxLines : 2;
    if (const size_t count = lines.size(); count > most) {
      lines.resize(most);
      lines.push_back(fmt::format("and {} more", count - most));
    }
    return Text(fmt::to_string(fmt::join(lines, "\n")));
  }

  void NoteLives(const TraceEntry& entry) {
    const Time time = entry.record.clock;
    if (entry.is(Kind::kDeath) || entry.is(Kind::kEnd) || entry.is(Kind::kGap)) {
      for (Index lane = 0; lane < std::ssize(lives_); ++lane) {
        if (lives_[lane].process == entry.process) EndLife(lane, time);
      }
    }
    const Index lane = entry.is_event() ? LaneOf(Address::Member(entry.record.member)) : kNone;
    if (lane == kNone) return;
    lives_[lane] = {lives_[lane].since.value_or(time), entry.process};
    if (entry.is(Kind::kCrash)) EndLife(lane, time);
  }

  void EndLife(Index lane, Time time) {
    if (const std::optional<Time> since = std::exchange(lives_[lane].since, std::nullopt))
      diagram_.lives.push_back({lane, *since, time});
  }

  // Connects a received message to its send. Returns the message's type, which with a codec is recorded only at the
  // sender.
  uint32_t TakeReceipt(const TraceEntry& entry, Index index) {
    const TraceRecord& input = entry.record;
    if (!input.is_message()) return input.type;
    const Send* const found = sends_.Find(entry);
    const Send send = found != nullptr ? *found : Send{input.clock, input.type, kNone};
    if (send.message != kNone) {
      Diagram::Message& first = diagram_.messages[send.message];
      const bool is_repeat =
          std::exchange(first.fate, DeliveryIndex::Outcome::kArrives) == DeliveryIndex::Outcome::kArrives;
      Diagram::Message& message = is_repeat ? diagram_.messages.emplace_back(Diagram::Message(first)) : first;
      message.receiver = index;
      message.received = input.clock;
    } else if (index != kNone && input.type != kWireNumber<StreamRoom> && !IsMembersChanged(input.from, input.type)) {
      diagram_.messages.push_back({kNone, index, LaneOf(input.from), LaneOf(Address::Member(input.member)), send.time,
                                   input.clock, Text(types_.NameOf(send.type)), Text(fmt::format("#{}", input.member)),
                                   DeliveryIndex::Outcome::kArrives});
    }
    return send.type;
  }

  void TakeSend(const TraceEntry& event, Index index, const Output& output, uint32_t type) {
    const DeliveryIndex::Outcome fate = deliveries_.Next(event, output);
    const Time time = event.record.clock;
    sends_.Add(event, output, {time, type, index != kNone ? static_cast<Index>(diagram_.messages.size()) : kNone});
    if (index == kNone) return;
    // A message that will arrive is marked as in flight until TakeReceipt() sees its receipt.
    diagram_.messages.push_back({index, kNone, diagram_.events[index].lane, LaneOf(output.to), time, time,
                                 Text(types_.NameOf(type)), Text(fmt::to_string(fmt::streamed(output.to))),
                                 fate == DeliveryIndex::Outcome::kArrives ? DeliveryIndex::Outcome::kInFlight : fate});
  }

  void AddEvent(const TraceEntry& event, Index lane, uint32_t type, uint64_t cause) {
    const size_t most = text_bytes_ < kGenerousTextBytes ? kMaxBytesOfMessage : kBrief / 2;
    std::vector<std::string> outputs;
    std::vector<std::string> facts;
    std::vector<std::string> logs;
    ForEachOutput(event.outputs, [&](const Output& output) { outputs.push_back(DescribeOutput(types_, output)); });
    if (!event.outcome) outputs.emplace_back("its process died in the handler");
    for (const TraceEntry::Remark& remark : event.remarks)
      (remark.is_fact ? facts : logs).push_back(DescribeRemark(types_, remark, most));
    const auto causing = std::ranges::lower_bound(diagram_.events, cause, {}, &Diagram::Event::number);
    const bool has_cause = causing != diagram_.events.end() && causing->number == cause;
    diagram_.events.push_back({.number = event.event,
                               .time = event.record.clock,
                               .lane = lane,
                               .cause = has_cause ? static_cast<Index>(causing - diagram_.events.begin()) : kNone,
                               .kind = Text(std::string(NameOfKind(event.record.kind))),
                               .type = type != 0 ? Text(types_.NameOf(type)) : kNone,
                               .input = Text(DescribeInput(types_, event, most)),
                               .outputs = Lines(std::move(outputs)),
                               .facts = Lines(std::move(facts)),
                               .logs = Lines(std::move(logs))});
  }

  const TypeCatalog& types_;
  const Excerpt& excerpt_;
  DeliveryIndex deliveries_;
  CauseTracker causes_;
  RecentSends<Send> sends_;
  std::vector<Life> lives_;  // By lane.
  Diagram diagram_;
  std::unordered_map<std::string, Index> text_indices_;
  size_t text_bytes_ = 0;
};

}  // namespace

Diagram DrawDiagram(const TraceFolder& traces, const TypeCatalog& types, const Excerpt& excerpt) {
  DiagramBuilder builder(traces, types, excerpt);
  CausalMerge merge(traces);
  while (const TraceEntry* const entry = merge.Next()) builder.Take(*entry);
  if (traces.header().runtime() == "net") {
    for (const stats::FaultInterval& outage : FaultIntervalsOfOutages(SurveyTrace(traces))) builder.AddFault(outage);
  }
  return builder.Finish();
}

}  // namespace manyways
