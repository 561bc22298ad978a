#include "runtime_child/node_description.h"

#include <algorithm>
#include <vector>

#include "runtime_core/node/stream_table.h"
#include "runtime_core/observing/current_exception.h"

namespace manyways {
namespace {

using child_protocol::NodeDescription;

void DescribeOwnState(Checkpointer& checkpoints, NodeState& state, NodeDescription& description) {
  try {
    if (const std::string text = checkpoints.DescribeState(state); !text.empty()) return description.set_text(text);
    if (const auto saved = checkpoints.Save(state)) {
      description.mutable_saved()->set_type(saved->payload().type);
      description.mutable_saved()->mutable_bytes()->assign(saved->payload().view());
    }
  } catch (...) {
    description.set_error(DescribeProtocolException());
  }
}

void DescribeTimers(const NodeState& state, NodeDescription& description) {
  std::vector<TimerTable::Timer*> timers;
  for (TimerTable::Timer& timer : state.timers.slots()) {
    if (WillFire(timer)) timers.push_back(&timer);
  }
  std::ranges::sort(timers, FiresBefore);
  for (TimerTable::Timer* const timer : timers) {
    child_protocol::Timer& entry = *description.add_timers();
    DescribeTimer(*timer, entry);
    entry.set_period(timer->period.count());
    internal::PayloadCopy message;
    if (timer->callback.Message(&message) != 0) entry.mutable_message()->assign(message.payload().view());
  }
}

void DescribeStreams(const NodeState& state, NodeDescription& description) {
  size_t slot = 0;
  const StreamTable* const table = StreamTable::Find(state.timers, slot);
  if (table == nullptr) return;
  for (const auto& [port, on_accepted] : table->listeners) description.add_listening_ports(port);
  for (const auto& [id, stream] : table->streams) {
    NodeDescription::Stream& entry = *description.add_streams();
    entry.set_id(static_cast<uint64_t>(id));
    entry.set_address(stream.address.bits());
    entry.set_status(static_cast<uint32_t>(stream.status));
    entry.set_unread_bytes(stream.unread().size());
  }
}

}  // namespace

NodeDescription DescribeNode(NodeRuntime& runtime, NodeState& state) {
  NodeDescription description;
  DescribeOwnState(runtime.checkpoints(), state, description);
  DescribeTimers(state, description);
  DescribeStreams(state, description);
  description.set_waits_for_disk(state.gated);
  return description;
}

void DescribeTimer(TimerTable::Timer& timer, child_protocol::Timer& description) {
  description.set_count(TimerTable::CountOf(timer.id));
  description.set_slot(TimerTable::SlotOf(timer.id));
  description.set_type(NodeTimers::TypeOf(timer));
  description.set_due(timer.due.time_since_epoch().count());
}

}  // namespace manyways
