#include "runtime_sim/node/local_alarms.h"

#include <algorithm>
#include <utility>

namespace manyways {

void LocalAlarms::TakeOver() {
  NodeFaultState& faults = cursor_.faults();
  if (std::exchange(faults.keeps_alarms, true)) return;
  cursor_.state().timers.ForEachAlarm([&](Time time, TimerId id) { faults.alarms.emplace(time, id); });
}

bool LocalAlarms::Keep(Time time, TimerId id) {
  if (!cursor_.faults().keeps_alarms) return false;
  cursor_.faults().alarms.emplace(time, id);
  RequestWake();
  return true;
}

void LocalAlarms::Execute(const Event& event) {
  NodeFaultState& faults = cursor_.faults();
  if (!faults.keeps_alarms && cursor_.ReadyAt() > cursor_.clock()) {
    TakeOver();
    return RequestWake();
  }
  if (!faults.keeps_alarms) return cursor_.runtime().timers().Alarm(cursor_.state(), event.time, TimerId{event.count});
  if (event.count != 0 || faults.wakes_at != cursor_.clock()) return;
  faults.wakes_at = Time::max();
  if (!faults.is_paused() && cursor_.ReadyAt() == cursor_.clock()) RunOneIfDue();
  RequestWake();
}

void LocalAlarms::RequestWake() {
  NodeFaultState& faults = cursor_.faults();
  if (faults.alarms.empty() || faults.is_paused()) return;
  const Time time = std::max(faults.clock.When(faults.alarms.top().first, cursor_.clock()), cursor_.ReadyAt());
  if (time >= faults.wakes_at || time > cursor_.horizon()) return;
  faults.wakes_at = time;
  // A count of zero marks the event as a wake, since no timer has that id.
  cursor_.Queue({.time = time, .node = cursor_.index(), .kind = Event::Kind::kAlarm});
}

bool LocalAlarms::RunOneIfDue() {
  NodeFaultState& faults = cursor_.faults();
  if (faults.alarms.empty() || faults.alarms.top().first > cursor_.runtime().context().now) return false;
  const auto [time, id] = faults.alarms.top();
  faults.alarms.pop();
  cursor_.runtime().timers().Alarm(cursor_.state(), time, id);
  return true;
}

}  // namespace manyways
