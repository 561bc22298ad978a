#include "runtime_core/node/timers.h"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "api/internal/call_state.h"

namespace manyways {
namespace {

using digest::Mix;
using digest::Step;

// Longer than any run, and short enough that adding it to a time cannot overflow.
constexpr Duration kForever(int64_t{1} << 62);
// A node with no alarm for this long is idle, and its timer table is trimmed.
constexpr Duration kIdleTime = 10s;

}  // namespace

TimerId NodeTimers::Set(Duration delay, Duration period, internal::Callback callback) {
  NodeState& state = context_.state();
  delay = std::clamp(delay, Duration::zero(), kForever);
  if (delay == Duration::zero()) NoteZeroDelay();
  if (!state.running) return {};
  TimerTable::Timer& timer = state.timers.Add(context_.pool);
  timer.callback = std::move(callback);
  timer.due = context_.now + delay;
  timer.period = std::min(period, kForever);
  state.hash = Mix(Mix(Mix(state.hash, Step::kSetTimer, 0), delay), period);
  if (context_.recorder.is_recording()) RecordSetting(timer);
  EnsureAlarm(context_.ports.alarms, timer);
  return timer.id;
}

bool NodeTimers::Cancel(TimerId id) {
  NodeState& state = context_.state();
  TimerTable::Timer* const timer = state.timers.Find(id);
  if (timer == nullptr) return false;
  state.hash = Mix(state.hash, Step::kCancelTimer, TimerTable::CountOf(id));
  if (context_.recorder.is_recording()) {
    context_.recorder.AddOutput({.kind = Output::Kind::kCancelTimer, .count = TimerTable::CountOf(id)});
  }
  state.timers.Remove(*timer);
  return true;
}

void NodeTimers::HandleOwn(internal::Payload message) {
  NodeState& state = context_.state();
  const internal::RoleSpec& role = context_.RoleOf(state);
  if (role.deliver_timer(state.object(), message) == internal::Dispatched::kHandled) return;
  if (role.deliver(state.object(), {Address::Member(state.member)}, message) != internal::Dispatched::kHandled) {
    throw std::logic_error("a timer's message is not among the role's Messages or Timers");
  }
}

void NodeTimers::EnsureAlarm(AlarmClock& alarms, TimerTable::Timer& timer) {
  // An inherited alarm for the same instant has a smaller id, so it comes in time to be set again.
  if (timer.alarm <= timer.due) return;
  timer.alarm = timer.due;
  alarms.SetAlarm(timer.due, timer.id);
}

void NodeTimers::Alarm(NodeState& state, Time time, TimerId id) {
  TimerTable::Timer* const timer = state.timers.SlotFor(id);
  if (timer == nullptr || timer->alarm != time || !state.running) return;
  timer->alarm = Time::max();
  if (timer->id == id && id != TimerId{} && timer->due == time) {
    Fire(state, *timer);
  } else if (timer->id != TimerId{}) {
    context_.node = &state;
    return EnsureAlarm(context_.ports.alarms, *timer);
  }
  // Looking at this slot first spares a busy node the look at all the others.
  const TimerTable::Timer* const after = state.timers.SlotFor(id);
  if (after != nullptr && after->alarm >= time + kIdleTime) state.timers.Trim(context_.pool, time + kIdleTime);
}

void NodeTimers::Fire(NodeState& state, TimerTable::Timer& timer) {
  DCHECK(timer.due <= context_.now) << "a timer fired before it was due";
  const TimerId id = timer.id;
  if (!context_.is_local_and_unrecorded(state) && !Admit(state, timer)) return;
  context_.Run(state, [&] {
    context_.BeginEvent(state, Step::kTimer, TimerTable::CountOf(id));
    if (timer.period == Duration::zero()) return state.timers.Remove(timer)();

    timer.due += timer.period;
    if (timer.due <= context_.now) timer.due += ((context_.now - timer.due) / timer.period + 1) * timer.period;
    EnsureAlarm(context_.ports.alarms, timer);
    // The callback runs from the stack, because it may cancel its timer or make the table move.
    internal::Callback callback = std::move(timer.callback);
    callback();
    if (TimerTable::Timer* const still_pending = state.timers.Find(id)) still_pending->callback = std::move(callback);
  });
}

void NodeTimers::NoteZeroDelay() {
  if (zero_delays_.node != context_.node || zero_delays_.instant != context_.now) {
    zero_delays_ = {&context_.state(), context_.now, 0};
  }
  if (++zero_delays_.count > kMaxZeroDelays) {
    context_.Fail(fmt::format("spins: it set more than {} timers with no delay at one instant", kMaxZeroDelays));
  }
}

uint32_t NodeTimers::TypeOf(TimerTable::Timer& timer) {
  return timer.callback.target<internal::CallState::Timeout>() != nullptr ? kCallTimeoutType : timer.callback.Message();
}

void NodeTimers::RecordSetting(TimerTable::Timer& timer) {
  context_.recorder.AddOutput({.kind = Output::Kind::kSetTimer,
                               .type = TypeOf(timer),
                               .slot = TimerTable::SlotOf(timer.id),
                               .count = TimerTable::CountOf(timer.id),
                               .delay = timer.due - context_.now,
                               .period = timer.period});
}

bool NodeTimers::Admit(NodeState& state, TimerTable::Timer& timer) {
  ChildTimer named{TimerTable::CountOf(timer.id), TimerTable::SlotOf(timer.id), TypeOf(timer)};
  if (const ChildTimer* const stand_in = timer.callback.target<ChildTimer>()) {
    named = *stand_in;
    state.timers.Remove(timer);
  }
  return context_.Admit(
      state, {.kind = TraceRecord::Kind::kTimer, .count = named.count, .slot = named.slot, .type = named.type});
}

void NodeTimers::Mirror(HandlerContext& context, Time due, const ChildTimer& next) {
  TimerTable& timers = context.state().timers;
  for (TimerTable::Timer& timer : timers.slots()) {
    if (timer.id == TimerId{}) continue;
    if (timer.due == due && timer.callback.target<ChildTimer>()->count == next.count) return;
    timers.Remove(timer);
  }
  if (due == Time::max()) return;
  TimerTable::Timer& timer = timers.Add(context.pool);
  timer.callback = internal::Callback(next);
  timer.due = due;
  EnsureAlarm(context.ports.alarms, timer);
}

}  // namespace manyways
