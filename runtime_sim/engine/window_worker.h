#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "runtime_sim/engine/batch_prefetcher.h"
#include "runtime_sim/engine/calendar.h"
#include "runtime_sim/engine/event_sorter.h"
#include "runtime_sim/engine/trace_buffer.h"
#include "runtime_sim/events/event.h"
#include "runtime_sim/node/sim_runtime.h"

namespace manyways {

// One thread of the windowed engine. What its nodes send goes to its own calendar, so sending takes no lock.
class alignas(Pool::kLine) WindowWorker final : private internal::DatagramApi,
                                                private DatagramTransport,
                                                private AlarmClock,
                                                private EventQueue {
 public:
  WindowWorker(const EngineSetup& setup, MemberTables& tables, Arena& arena, const Windows& windows, Blocks blocks);

  SimRuntime& runtime() { return sim_; }
  Calendar& calendar() { return calendar_; }
  TraceBuffer& trace_buffer() { return trace_buffer_; }

  // Runs the current window's events for one block, taking them from the calendars of all `workers`.
  void RunBlock(std::span<const std::unique_ptr<WindowWorker>> workers, uint64_t window, Blocks blocks, uint32_t block);

 private:
  using Events = std::span<const Event* const>;

  static constexpr size_t kDepartureBatchBytes = 8192;

  // Each of these five runs sorted events. RunMessages() prefetches the nodes of later events, RunAny() also their
  // timers and task frames, and RunInBatches() also their busy memory.
  [[gnu::noinline]] void RunBackwards(Events events);
  void RunFew(Events events);
  void RunMessages(Events events);
  void RunAny(Events events);
  [[gnu::noinline]] void RunInBatches(Events events);
  [[gnu::always_inline]] inline void RunNext(const Event& event);
  void PrefetchLinks(Events events) const;
  void PrefetchTimer(const Event& event) const;
  void PrefetchFrame(const Event& event) const;
  TimerTable::Timer* SlotOf(const Event& event) const;
  TimerTable::Timer* TimerOf(const Event& event) const;
  // Runs the events in soon_ that come before `next`, or all of them if `next` is null or is for another node.
  void RunSoonBefore(const Event* next);
  [[gnu::noinline]] void RouteDepartures();

  [[gnu::always_inline]] inline void Depart(const Caller& to, uint64_t count, internal::Payload payload, Time time);
  // `index_of` returns a member's index if the member belongs to this rank.
  template <typename IndexOf>
  [[gnu::noinline]] void QueueDepartures(size_t size, IndexOf index_of);
  [[gnu::noinline]] void RouteUnusual(Event& event, Duration delay);

  // Replaces MessageSender::Send(), so that an ordinary datagram gets from the API to the batch with no further call.
  void Send(const Caller& to, internal::Payload message) override;
  void Transmit(const Caller& to, uint64_t count, internal::Payload payload) override;
  void SetAlarm(Time time, TimerId id) override;
  void Add(const Event& event, const char* body) override;

  SimRuntime sim_;
  const NodeTable& nodes_;
  std::span<const AccessLink> links_;
  std::span<const NatTable> nats_;
  Windows windows_;
  Time window_end_;
  size_t prefetched_bytes_;
  std::optional<BatchPrefetcher> batch_prefetcher_;  // Set if a role has busy memory.
  bool runs_backwards_;
  Calendar calendar_;
  EventSorter sorter_;
  std::vector<Bucket*> buckets_;
  // The running node's alarms and downloads that were scheduled in this window and are also due in it.
  EventHeap soon_;
  TraceBuffer trace_buffer_;

  // Datagrams that have been sent and not yet routed. None can be due before the window ends.
  DatagramBatch batch_;
  std::array<Event*, DatagramBatch::kCapacity> departures_{};
  alignas(Pool::kLine) std::array<char, kDepartureBatchBytes + Event::kMostBytes> departure_bytes_{};
  char* next_departure_ = departure_bytes_.data();
};

}  // namespace manyways
