#pragma once

#include <algorithm>
#include <cstdint>

#include "runtime_core/node/node_runtime.h"
#include "runtime_sim/events/event.h"
#include "runtime_sim/node/member_tables.h"

namespace manyways {

// The part of an engine that takes new events.
class EventQueue {
 public:
  // An event for the running node may be due within the current window. `body` is null, or the body of the event that
  // is being executed.
  virtual void Add(const Event& event, const char* body) = 0;

 protected:
  ~EventQueue() = default;
};

// Points at the member that one thread is simulating at the moment. The parts of SimRuntime reach that member's state
// through it, and queue events for the member.
class NodeCursor {
 public:
  // `runtime` need not be constructed yet.
  NodeCursor(const EngineSetup& setup, MemberTables& tables, NodeRuntime& runtime, EventQueue& queue);

  // Moves to a member, and sets the time by its own clock.
  void MoveTo(uint32_t index, Time time);
  // The least that an event needs, for the path that engines inline.
  void set_index(uint32_t index) { index_ = index; }

  uint32_t index() const { return index_; }
  NodeState& state() const { return tables_.nodes[index_]; }
  // Requires state().watched.
  NodeFaultState& faults() const { return tables_.FaultsOf(index_); }
  void Watch() const { tables_.Watch(index_); }
  bool has_devices() const { return tables_.extras[index_] != nullptr && tables_.extras[index_]->devices != nullptr; }
  // Makes them at the first call.
  Devices& devices() const;

  // The true time.
  Time clock() const { return runtime_.context().clock(); }
  // When the node will have done the work that it has declared so far, or else clock().
  Time ReadyAt() const { return state().watched ? std::max(clock(), faults().busy_until) : clock(); }
  Time horizon() const { return horizon_; }
  NodeRuntime& runtime() const { return runtime_; }
  MemberTables& tables() const { return tables_; }
  const ConnectionRules& rules() const { return rules_; }
  Duration usual_sync_time() const { return sync_time_; }

  // Both ignore an event past the horizon.
  void Queue(const Event& event, const char* body = nullptr) const {
    if (event.time <= horizon_) queue_.Add(event, body);
  }
  void QueueFaultStep(Time time, FaultStep step, uint32_t fault = 0) const {
    Queue(FaultEvent(time, index_, step, fault));
  }

 private:
  uint32_t index_ = 0;
  Time horizon_;
  MemberTables& tables_;
  NodeRuntime& runtime_;
  EventQueue& queue_;
  ConnectionRules rules_;
  Duration sync_time_;
};

}  // namespace manyways
