#pragma once

#include <tuple>

#include "runtime_child/child_protocol.pb.h"
#include "runtime_core/node/node_runtime.h"

namespace manyways {

// Describes a running node of this process, in a form that another process can show.
child_protocol::NodeDescription DescribeNode(NodeRuntime& runtime, NodeState& state);

// Fills in what an input needs to fire the timer, and its time.
void DescribeTimer(TimerTable::Timer& timer, child_protocol::Timer& description);

// False for a free slot, and for the tasks and actions that are only stored as timers.
inline bool WillFire(const TimerTable::Timer& timer) { return timer.id != TimerId{} && timer.due != Time::max(); }
inline bool FiresBefore(const TimerTable::Timer* one, const TimerTable::Timer* other) {
  return std::tie(one->due, one->id) < std::tie(other->due, other->id);
}

}  // namespace manyways
