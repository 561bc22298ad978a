#include "runtime_sim/engine/window_worker.h"

#include <algorithm>
#include <utility>

#include "api/internal/call_state.h"
#include "runtime_core/memory/prefetch.h"

namespace manyways {
namespace {

// How many events ahead memory is asked for. A timer's place is only known once its node has arrived, and a
// task's once its timer has.
constexpr size_t kEventLead = 18;
constexpr size_t kNodeLead = 12;
constexpr size_t kTimerLead = 7;
constexpr size_t kFrameLead = 3;
// These are for protocols with so much state that an event takes longer than a miss.
constexpr size_t kBusyMemoryLead = 2;
constexpr size_t kWaiterLead = 2;
constexpr size_t kLocalsLead = 1;
constexpr size_t kMostBytesOfARange = 2048;
// Of a larger node only the beginning is prefetched, which is where its busiest fields should be.
constexpr size_t kMostPrefetchedBytes = 256;

size_t BytesWorthPrefetching(const Scenario& scenario) {
  size_t largest = 0;
  for (const Scenario::Group& group : scenario.groups()) {
    largest = std::max(largest, scenario.protocol().roles[group.role].size);
  }
  // A node without fields is never read.
  return largest == sizeof(Node) ? sizeof(NodeState) : std::min(sizeof(NodeState) + largest, kMostPrefetchedBytes);
}

void PrefetchRange(uintptr_t begin, uintptr_t end) {
  end = std::min(end, begin + kMostBytesOfARange);
  for (uintptr_t line = begin - begin % Pool::kLine; line < end; line += Pool::kLine) {
    Prefetch(reinterpret_cast<const void*>(line));
  }
}

}  // namespace

WindowWorker::WindowWorker(const EngineSetup& setup, const NodeTable& nodes, Arena& arena, const Windows& windows,
                           Blocks blocks)
    : SimHost(setup, nodes, arena),
      windows_(windows),
      prefetched_bytes_(BytesWorthPrefetching(setup.roster.scenario())),
      roles_(setup.roster.scenario().protocol().roles),
      calendar_(windows, blocks, pool()),
      sorter_(windows.length()),
      trace_buffer_(setup.trace) {
  if (setup.trace != nullptr) RecordTo(&trace_buffer_);
}

void WindowWorker::RunBlock(std::span<const std::unique_ptr<WindowWorker>> workers, uint64_t window, Blocks blocks,
                            uint32_t block) {
  buckets_.clear();
  for (const std::unique_ptr<WindowWorker>& worker : workers) {
    Bucket& bucket = worker->calendar_.CurrentBucket(block);
    if (bucket.empty()) continue;
    bucket.PrefetchNewest();
    buckets_.push_back(&bucket);
  }
  if (buckets_.empty()) return;
  window_end_ = windows_.StartOf(window + 1);
  RunInOrder(sorter_.Sort(buckets_, windows_.StartOf(window), blocks.bits));
  RouteDepartures();
  for (Bucket* bucket : buckets_) bucket->Release(pool());
}

// The timer that an alarm or a reply is for. Null for any other event.
inline TimerTable::Timer* WindowWorker::TimerOf(const Event& event) const {
  const NodeState& state = nodes()[event.node];
  if (event.kind == Event::Kind::kAlarm) return state.timers.SlotFor(TimerId{event.count});
  if (event.delivery == Delivery::kReply) return state.timers.SlotFor(state.TimerIdOfCall(event.CallIn(event.body())));
  return nullptr;
}

inline void WindowWorker::PrefetchTimer(const Event& event) const {
  if (const TimerTable::Timer* const timer = TimerOf(event)) Prefetch(timer);
}

inline void WindowWorker::PrefetchFrame(const Event& event) const {
  const TimerTable::Timer* const timer = TimerOf(event);
  if (timer == nullptr) return;
  // A call's state lies somewhere inside its task's frame, and a sleeping task's callback points at the frame's start.
  const auto inside = reinterpret_cast<uintptr_t>(timer->callback.first_word());
  const uintptr_t first = event.kind == Event::Kind::kAlarm ? inside : inside - 2 * Pool::kLine;
  for (size_t line = 0; line < 4; ++line) Prefetch(reinterpret_cast<const void*>(first + line * Pool::kLine));
}

inline const internal::CallWaiter* WindowWorker::WaiterOf(const Event& event) const {
  TimerTable::Timer* const timer = TimerOf(event);
  const auto* const timeout = timer != nullptr ? timer->callback.target<internal::CallState::Timeout>() : nullptr;
  return timeout != nullptr ? timeout->call->waiter() : nullptr;
}

// A task's locals lie between the start of its frame and what it awaits.
inline void WindowWorker::PrefetchLocals(const Event& event) const {
  if (const internal::CallWaiter* const waiter = WaiterOf(event)) {
    PrefetchRange(reinterpret_cast<uintptr_t>(waiter->waker.frame.address()), reinterpret_cast<uintptr_t>(waiter));
  }
}

inline void WindowWorker::PrefetchBusyMemory(const Event& event) const {
  NodeState& state = nodes()[event.node];
  const auto busy_memory = roles_[state.role].busy_memory;
  if (busy_memory == nullptr || !state.running) return;
  const std::span<const std::byte> memory = busy_memory(state.object());
  const auto begin = reinterpret_cast<uintptr_t>(memory.data());
  PrefetchRange(begin, begin + memory.size());
}

// Apart from the main loop, so that a network without links pays nothing.
void WindowWorker::PrefetchLinks(std::span<const EventSorter::Item> items) const {
  for (const EventSorter::Item& item : items) {
    const AccessLink& link = links()[item.event->node];
    Prefetch(&link.up);
    Prefetch(&link.nat);
  }
  for (const EventSorter::Item& item : items) {
    if (const auto& nat = links()[item.event->node].nat) Prefetch(nat->HomeOf(item.event->from));
  }
}

void WindowWorker::RunInOrder(std::span<const EventSorter::Item> items) {
  if (!links().empty()) PrefetchLinks(items);
  // Copies, since the compiler must assume that any handler changes the originals.
  const char* const states = reinterpret_cast<const char*>(&nodes()[0]);
  const size_t stride = nodes().stride();
  const size_t prefetched_bytes = prefetched_bytes_;
  const bool has_busy_memory =
      std::ranges::any_of(roles_, [](const auto& role) { return role.busy_memory != nullptr; });
  const auto prefetch_node = [&](const Event& event) {
    size_t offset = 0;
    do {
      Prefetch(states + event.node * stride + offset);
    } while ((offset += Pool::kLine) < prefetched_bytes);
    return event.kind == Event::Kind::kAlarm || event.delivery == Delivery::kReply;
  };
  // Bit n tells whether the event n places before the last one whose node was asked for has a timer.
  uint32_t with_timer = 0;
  for (size_t i = 0; i < kNodeLead; ++i)
    with_timer = 2 * with_timer + (i < items.size() && prefetch_node(*items[i].event) ? 1 : 0);
  for (size_t i = 0; i < std::min(kTimerLead, items.size()); ++i) PrefetchTimer(*items[i].event);

  for (size_t i = 0; i < items.size(); ++i) {
    if (i + kEventLead < items.size()) Prefetch(items[i + kEventLead].event);
    with_timer = 2 * with_timer + (i + kNodeLead < items.size() && prefetch_node(*items[i + kNodeLead].event) ? 1 : 0);
    if ((with_timer & 1 << (kNodeLead - kTimerLead)) != 0) PrefetchTimer(*items[i + kTimerLead].event);
    if ((with_timer & 1 << (kNodeLead - kFrameLead)) != 0) PrefetchFrame(*items[i + kFrameLead].event);
    if (has_busy_memory) {
      if (i + kBusyMemoryLead < items.size()) PrefetchBusyMemory(*items[i + kBusyMemoryLead].event);
      if ((with_timer & 1 << (kNodeLead - kWaiterLead)) != 0) Prefetch(WaiterOf(*items[i + kWaiterLead].event));
      if ((with_timer & 1 << (kNodeLead - kLocalsLead)) != 0) PrefetchLocals(*items[i + kLocalsLead].event);
    }
    const Event& event = *items[i].event;
    if (!soon_.empty()) RunSoonBefore(&event);
    Execute(event, event.body());
  }
  if (!soon_.empty()) RunSoonBefore(nullptr);
}

void WindowWorker::RunSoonBefore(const Event* next) {
  while (!soon_.empty() && (next == nullptr || next->node != soon_.top().event.node || soon_.top().event < *next)) {
    const auto [event, body] = soon_.top();
    soon_.pop();
    Execute(event, body);
  }
}

void WindowWorker::Transmit(const Caller& to, uint64_t count, internal::Payload payload) {
  Time time = clock();
  if (!Leave(to, count, payload, time)) return;
  const size_t index = batch_.size++;
  batch_.from[index] = node->member;
  batch_.to[index] = to.address.member();
  batch_.key[index] = count;
  char* const place = next_departure_;
  // Always with room for a call's number, which is quicker than asking.
  next_departure_ += sizeof(Event) + internal::PaddedSize(payload.size) + sizeof to.call;
  departures_[index] = &Departure(to, count, payload, time, place);
  if (batch_.size == DatagramBatch::kCapacity || next_departure_ >= &departure_bytes_[kDepartureBatchBytes])
    RouteDepartures();
}

// Working out one delay is a long chain of arithmetic, or a cache miss. In a loop of their own, many overlap.
[[gnu::flatten]] void WindowWorker::RouteDepartures() {
  network().DelayAll(batch_);
  size_t staying = 0;
  for (size_t i = 0, size = std::exchange(batch_.size, 0); i < size; ++i) {
    if (Route(*departures_[i], batch_.delay[i])) departures_[staying++] = departures_[i];
  }
  for (const Event* event : std::span(departures_.data(), staying)) calendar_.Add(*event, event->body());
  next_departure_ = departure_bytes_.data();
}

void WindowWorker::SetAlarm(Time time, TimerId id) {
  Event event;
  if (MakeAlarm(time, id, event)) Requeue(event, nullptr);
}

inline void WindowWorker::Requeue(const Event& event, const char* body) {
  if (event.time < window_end_) {
    soon_.push({event, body});
  } else {
    calendar_.Add(event, body);
  }
}

}  // namespace manyways
