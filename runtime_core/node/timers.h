#pragma once

#include <cstdint>

#include "runtime_core/node/handler_context.h"

namespace manyways {

// Sets, cancels and fires the timers in a node's TimerTable, and asks the runtime's AlarmClock to wake it for them.
class NodeTimers final : public internal::TimerApi {
 public:
  // A node fails as spinning if it sets more timers than this for the instant at which it is running.
  static constexpr uint64_t kMaxZeroDelays = 1'000'000;

  // The callback of the one timer that a node in a child has here. It stands in for the timer that is due first there.
  struct ChildTimer {
    void operator()() const {}

    uint64_t count;
    uint32_t slot;
    uint32_t type;
  };

  explicit NodeTimers(HandlerContext& context) : context_(context) {}

  TimerId Set(Duration delay, Duration period, internal::Callback callback) override;
  bool Cancel(TimerId id) override;
  void HandleOwn(internal::Payload message) override;

  // The runtime's answer to SetAlarm(time, id). It fires the slot's timer if that is due.
  void Alarm(NodeState& state, Time time, TimerId id);
  // Fires a pending timer, whatever its alarm says.
  void Fire(NodeState& state, TimerTable::Timer& timer);

  // Replaces the running node's stand-in. `due` is Time::max() if the node has no timer.
  static void Mirror(HandlerContext& context, Time due, const ChildTimer& next);

  // The timer's type, as a trace's Output gives it.
  static uint32_t TypeOf(TimerTable::Timer& timer);

 private:
  static void EnsureAlarm(AlarmClock& alarms, TimerTable::Timer& timer);
  void NoteZeroDelay();
  [[gnu::noinline]] void RecordSetting(TimerTable::Timer& timer);
  [[gnu::noinline]] bool Admit(NodeState& state, TimerTable::Timer& timer);

  HandlerContext& context_;
  struct {
    const NodeState* node = nullptr;
    Time instant;
    uint64_t count = 0;
  } zero_delays_;
};

}  // namespace manyways
