#pragma once

#include "runtime_sim/node/node_cursor.h"

namespace manyways {

// Keeps the alarms of a node that has been paused or busy, or whose clock has been wrong. The engine's queue works in
// true time, so it cannot know when such a node's timers are due. The alarms wait in the node's NodeFaultState instead,
// and the engine has one event to wake the node for the earliest. Every method requires a watched node.
class LocalAlarms {
 public:
  explicit LocalAlarms(const NodeCursor& cursor) : cursor_(cursor) {}

  // From now on the node's alarms are kept here. The engine's events for them will be ignored.
  void TakeOver();
  // Returns false if the node's alarms are still the engine's.
  bool Keep(Time time, TimerId id);
  // Executes an Event::Kind::kAlarm.
  void Execute(const Event& event);
  // Queues a wake for the earliest alarm, unless one is queued for that time or sooner. Call it after the clock
  // changes.
  void RequestWake();
  // Runs the earliest alarm if it is due, and returns whether it was.
  bool RunOneIfDue();

 private:
  const NodeCursor& cursor_;
};

}  // namespace manyways
