#include "runtime_sim/engine/batch_prefetcher.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

#include "api/internal/call_state.h"
#include "base/memory/prefetch.h"

namespace manyways {
namespace {

using internal::CallState;
using internal::CallWaiter;

constexpr size_t kMaxBytesOfARange = 2048;
// A call's result follows its state, and a protocol often keeps what the call is for just before it.
constexpr size_t kBytesBeforeACall = 32;
constexpr size_t kBytesAroundACall = 5 * Pool::kLine + 8;

// At most one value for each event of a batch.
template <typename T>
class Selection {
 public:
  void AddIf(bool condition, T value) {
    values_[size_] = value;
    size_ += condition ? 1 : 0;
  }
  const T* begin() const { return values_.data(); }
  const T* end() const { return values_.data() + size_; }

 private:
  std::array<T, BatchPrefetcher::kMostEvents> values_;
  size_t size_ = 0;
};

// An alarm or a reply, and the slot that it refers to.
struct TimerEvent {
  const Event* event;
  TimerTable::Timer* slot;
  TimerId id;
};

TimerEvent WithSlot(const Event& event, const NodeState& state) {
  // An alarm has the id in its `count`, and a reply ends in the number of its call.
  const bool is_alarm = event.kind == Event::Kind::kAlarm;
  const size_t offset = is_alarm ? offsetof(Event, count) : sizeof(Event) + internal::PaddedSize(event.size);
  uint64_t number = 0;
  std::memcpy(&number, reinterpret_cast<const char*>(&event) + offset, sizeof number);
  const TimerId id = is_alarm ? TimerId{number} : state.TimerIdOfCall(number);
  return {&event, state.timers.SlotFor(id), id};
}

// The number of steps does not depend on the alignment, so that ranges of one size take the same branches.
void PrefetchRange(const void* begin, size_t size) {
  const auto address = reinterpret_cast<uintptr_t>(begin);
  size = std::min(size, kMaxBytesOfARange);
  for (size_t offset = 0; offset < size; offset += Pool::kLine)
    Prefetch(reinterpret_cast<const void*>(address + offset));
  Prefetch(reinterpret_cast<const void*>(address + size - 1));
}

void PrefetchCall(const CallState* call) {
  Prefetch(call);
  Prefetch(reinterpret_cast<const char*>(call + 1) - 1);
}

// A task that wakes looks at the other calls that it waits for, and at its locals. Those lie between the start of its
// frame and what it awaits.
void PrefetchTasks(const Selection<const CallState*>& calls) {
  Selection<const CallWaiter*> waiters;
  for (const CallState* const call : calls) {
    waiters.AddIf(call->waiter() != nullptr, call->waiter());
    Prefetch(call->waiter());
    PrefetchCall(call->earlier() != nullptr ? call->earlier() : call);
    PrefetchRange(reinterpret_cast<const char*>(call) - kBytesBeforeACall, kBytesAroundACall);
  }
  for (const CallWaiter* const waiter : waiters) {
    PrefetchCall(waiter->latest());
    const void* const frame = waiter->waker.frame.address();
    PrefetchRange(frame, reinterpret_cast<uintptr_t>(waiter + 1) - reinterpret_cast<uintptr_t>(frame));
  }
}

}  // namespace

void BatchPrefetcher::PrefetchFor(std::span<const Event* const> events) const {
  Selection<const Event*> with_timer;
  Selection<const Event*> messages;
  for (const Event* const each : events) {
    const Event& event = *each;
    for (size_t offset = 0; offset < node_bytes_; offset += Pool::kLine) {
      Prefetch(reinterpret_cast<const char*>(&nodes_[event.node]) + offset);
    }
    Prefetch(event.body() + internal::PaddedSize(event.size));
    if (!nats_.empty()) Prefetch(&nats_[event.node]);
    if (!links_.empty()) PrefetchRange(&links_[event.node], sizeof(AccessLink));
    const bool has_timer = event.has_timer();
    with_timer.AddIf(has_timer, &event);
    messages.AddIf(!has_timer, &event);
  }

  Selection<TimerEvent> timers;
  for (const Event* const event : with_timer) {
    const TimerEvent timer = WithSlot(*event, nodes_[event->node]);
    Prefetch(timer.slot);
    timers.AddIf(timer.slot != nullptr, timer);
  }

  // A NAT stops most messages that are no replies. The alarm of a cancelled timer runs no handler either.
  Selection<uint32_t> handling;
  Selection<uint32_t> behind_nat;
  const auto is_behind_nat = [&](const Event* event) { return !nats_.empty() && !nats_[event->node].is_none(); };
  for (const Event* const event : messages) {
    handling.AddIf(!is_behind_nat(event), event->node);
    behind_nat.AddIf(is_behind_nat(event), event->node);
  }
  Selection<const CallState*> calls;
  Selection<const Event*> long_replies;
  for (const auto& [event, slot, id] : timers) {
    const bool is_pending = slot->id == id;
    const bool is_call = is_pending & (slot->callback.target<CallState::Timeout>() != nullptr);
    handling.AddIf(is_pending, event->node);
    behind_nat.AddIf(is_pending & is_behind_nat(event), event->node);
    calls.AddIf(is_call, static_cast<const CallState*>(slot->callback.first_word()));
    long_replies.AddIf(is_call & (event->size > Pool::kLine), event);
  }

  for (const CallState* const call : calls) PrefetchCall(call);
  for (const uint32_t node : behind_nat) nats_[node].ForEachBusyRange(PrefetchRange);
  for (const Event* const reply : long_replies) PrefetchRange(reply->body(), reply->size);
  for (const uint32_t node : handling) {
    NodeState& state = nodes_[node];
    const auto busy_memory = roles_[state.role].busy_memory;
    if (busy_memory == nullptr || !state.running || state.in_child) continue;
    const std::span<const std::byte> memory = busy_memory(state.object());
    PrefetchRange(memory.data(), memory.size());
  }
  PrefetchTasks(calls);
}

}  // namespace manyways
