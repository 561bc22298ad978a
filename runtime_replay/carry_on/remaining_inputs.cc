#include "runtime_replay/carry_on/remaining_inputs.h"

#include <algorithm>
#include <tuple>

#include "runtime_core/trace/stream_messages.h"

namespace manyways {
namespace {

void AddLives(const Survey& survey, uint64_t last_event, Time time, bool is_calm,
              std::vector<RemainingInputs::Input>& inputs) {
  std::map<uint32_t, Survey::Life> latest;
  for (const Survey::Life& life : survey.lives) {
    if (life.event <= last_event && life.time <= time) {
      latest[life.member] = life;
    } else if (!is_calm && !life.died_in_handler) {
      inputs.push_back({.time = std::max(life.time, time), .life = life});
    }
  }
  // Crash the nodes that are down by now, because a process that exited normally recorded no crashes for its nodes.
  for (const auto& [member, life] : latest) {
    if (!life.is_start) inputs.insert(inputs.begin(), {.time = time, .life = life});
  }
}

}  // namespace

RemainingInputs ReadRemainingInputs(const trace::Header& header, CausalMerge rest, const StateKeeper& kept,
                                    const Survey& survey, Time time, Time horizon, bool is_calm) {
  RemainingInputs remaining_inputs;
  AddLives(survey, rest.last_event() != nullptr ? rest.last_event()->event : 0, time, is_calm, remaining_inputs.inputs);

  const MessageIds names(header);
  std::unordered_map<uint64_t, StateKeeper::Message> waiting = kept.datagrams();
  std::map<uint32_t, Time> recorded_until;  // By member.
  for (const TraceEntry* entry = rest.Next(); entry != nullptr && entry->record.clock <= horizon; entry = rest.Next()) {
    const TraceRecord& input = entry->record;
    if (!entry->is_event() || input.member >= survey.site_of.size()) continue;
    const auto member = kept.members().find(input.member);
    if (member != kept.members().end() && member->second.process == entry->process) {
      remaining_inputs.next_now.try_emplace(input.member, input.now);
    }
    recorded_until[input.member] = input.clock;
    // A new send may reuse a message id. From here on, the id refers to the later message.
    ForEachOutput(entry->outputs, [&](const Output& output) {
      if (output.departs() && !waiting.empty() && !names.IsIdentifiedByBytes(output.reliable))
        waiting.erase(names.OfSend(input.member, output));
    });
    // Streams fail at the hand-over, because the program at the other end cannot react to what the nodes do then.
    if (!input.is_message() || IsStreamMessage(input.type)) continue;
    const bool is_reliable = entry->is(TraceRecord::Kind::kReliable);
    const bool was_in_flight = !is_reliable && waiting.erase(names.OfReceipt(*entry)) != 0;
    if (!was_in_flight && input.from.is_member()) continue;
    remaining_inputs.datagrams_in_flight += was_in_flight ? 1 : 0;
    const Caller from{input.from, input.delivery, is_reliable, input.call};
    remaining_inputs.inputs.push_back(
        {input.clock, RemainingInputs::Message{input.member, from, input.count, entry->payload}});
  }
  std::ranges::stable_sort(remaining_inputs.inputs, {}, &RemainingInputs::Input::time);

  // A datagram that was not received counts as lost if its receiver's trace continues beyond the longest delay.
  const Duration longest = survey.all_delays.values().empty() ? Survey::kLongestDelay : survey.all_delays.Quantile(1);
  for (const auto& [name, datagram] : waiting) {
    const uint32_t to = datagram.to.address.member();
    if (to < survey.site_of.size() && std::max(time, recorded_until[to]) <= datagram.sent_at + longest) {
      remaining_inputs.unseen.push_back(datagram);
    }
  }
  std::ranges::sort(remaining_inputs.unseen, {},
                    [](const auto& datagram) { return std::tuple(datagram.sent_at, datagram.from, datagram.count); });
  remaining_inputs.datagrams_in_flight += remaining_inputs.unseen.size();
  return remaining_inputs;
}

}  // namespace manyways
