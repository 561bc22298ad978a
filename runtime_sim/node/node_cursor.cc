#include "runtime_sim/node/node_cursor.h"

#include <memory>

#include "runtime_core/scenario/streams.h"

namespace manyways {

NodeCursor::NodeCursor(const EngineSetup& setup, MemberTables& tables, NodeRuntime& runtime, EventQueue& queue)
    : horizon_(setup.horizon),
      tables_(tables),
      runtime_(runtime),
      queue_(queue),
      rules_(setup.roster.scenario().config().connections()),
      sync_time_(ToDuration(setup.roster.scenario().config().disk().sync_time())) {}

void NodeCursor::MoveTo(uint32_t index, Time time) {
  index_ = index;
  runtime_.context().node = &state();
  runtime_.context().SetTime(state().watched ? faults().clock.Read(time) : time, time);
}

Devices& NodeCursor::devices() const {
  std::unique_ptr<Devices>& devices = tables_.ExtrasOf(index_).devices;
  if (devices == nullptr) {
    const uint64_t key = Hash(StreamKey(runtime_.context().world->seed, Stream::kBackoff), state().member);
    devices = std::make_unique<Devices>(rules_, key, sync_time_);
  }
  return *devices;
}

}  // namespace manyways
