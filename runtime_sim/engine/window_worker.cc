#include "runtime_sim/engine/window_worker.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "base/memory/prefetch.h"
#include "runtime_sim/engine/death_guard.h"

namespace manyways {
namespace {

// How many events ahead each kind of memory is prefetched. A timer's address is known only once its node is in the
// cache, and a task's address only once its timer is.
constexpr size_t kEventLead = EventSorter::kOverhang;
constexpr size_t kNodeLead = 12;
constexpr size_t kObjectLead = 6;
constexpr size_t kTimerLead = 7;
constexpr size_t kFrameLead = 3;
// Of a larger node only the beginning is prefetched, which is where its busiest fields should be.
constexpr size_t kMaxPrefetchedBytes = 448;

size_t BytesWorthPrefetching(const Scenario& scenario) {
  size_t largest = 0;
  for (const Scenario::Group& group : scenario.groups()) {
    largest = std::max(largest, scenario.protocol().roles[group.role].size);
  }
  // A node without fields is never read, so only its NodeState is prefetched.
  return largest == sizeof(Node) ? sizeof(NodeState) : std::min(sizeof(NodeState) + largest, kMaxPrefetchedBytes);
}

// Prefetches nodes. It copies the table's fields, because the compiler must assume that any handler changes them.
class NodePrefetcher {
 public:
  NodePrefetcher(const NodeTable& nodes, size_t bytes)
      : states_(reinterpret_cast<const char*>(&nodes[0])), stride_(nodes.stride()), bytes_(bytes) {}

  // The first cache line is prefetched before the others. If all were requested together, they would all wait for the
  // page's address translation, and stall the instructions behind them.
  void FirstLine(const Event& event) const { Prefetch(states_ + event.node * stride_); }
  void OtherLines(const Event& event) const {
    for (size_t offset = Pool::kLine; offset < bytes_; offset += Pool::kLine)
      Prefetch(states_ + event.node * stride_ + offset);
  }

 private:
  const char* states_;
  size_t stride_;
  size_t bytes_;
};

// An event is not aligned to a cache line, and its body follows it.
void PrefetchEvent(const Event& event) {
  Prefetch(&event);
  Prefetch(event.body() + 24);
}

}  // namespace

WindowWorker::WindowWorker(const EngineSetup& setup, MemberTables& tables, Arena& arena, const Windows& windows,
                           Blocks blocks)
    : sim_(setup, tables, arena, {*this, *this, *this}),
      nodes_(tables.nodes),
      links_(tables.links),
      nats_(tables.nats),
      windows_(windows),
      prefetched_bytes_(BytesWorthPrefetching(setup.roster.scenario())),
      runs_backwards_(setup.runs_backwards),
      calendar_(windows, blocks, sim_.context().pool),
      sorter_(windows.length()),
      trace_buffer_(setup.trace) {
  sim_.context().datagrams = this;
  const std::span<const internal::RoleSpec> roles = setup.roster.scenario().protocol().roles;
  if (std::ranges::any_of(roles, [](const auto& role) { return role.busy_memory != nullptr; })) {
    batch_prefetcher_.emplace(tables, roles, prefetched_bytes_);
  }
  if (setup.trace != nullptr) sim_.node_runtime().RecordTo(&trace_buffer_);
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
  const Events events = sorter_.Sort(buckets_, windows_.StartOf(window), blocks.bits);
  std::optional<DeathGuard> guard;
  if (trace_buffer_.is_recording()) guard.emplace(trace_buffer_);
  if (runs_backwards_) [[unlikely]] {
    RunBackwards(events);
  } else if (events.size() <= EventSorter::kFewEvents) {
    RunFew(events);
  } else if (batch_prefetcher_) {
    RunInBatches(events);
  } else {
    if (sim_.router().has_links()) PrefetchLinks(events);
    sorter_.may_have_timers() ? RunAny(events) : RunMessages(events);
  }
  if (!soon_.empty()) RunSoonBefore(nullptr);
  if (batch_.size != 0) RouteDepartures();
  for (Bucket* bucket : buckets_) bucket->Release(sim_.context().pool);
}

// Returns the timer slot that an alarm or a reply refers to. The slot holds that timer only if it is still pending.
inline TimerTable::Timer* WindowWorker::SlotOf(const Event& event) const {
  const NodeState& state = nodes_[event.node];
  return state.timers.SlotFor(event.kind == Event::Kind::kAlarm ? TimerId{event.count}
                                                                : state.TimerIdOfCall(event.CallIn(event.body())));
}

// Like SlotOf(), but returns null for the alarm of a cancelled timer. Most alarms of calls are of this kind, and they
// run no handler.
inline TimerTable::Timer* WindowWorker::TimerOf(const Event& event) const {
  TimerTable::Timer* const timer = SlotOf(event);
  const bool is_stale = timer != nullptr && event.kind == Event::Kind::kAlarm && timer->id != TimerId{event.count};
  return is_stale ? nullptr : timer;
}

inline void WindowWorker::PrefetchTimer(const Event& event) const { Prefetch(SlotOf(event)); }

inline void WindowWorker::PrefetchFrame(const Event& event) const {
  const TimerTable::Timer* const timer = TimerOf(event);
  if (timer == nullptr) return;
  // A call's state lies somewhere inside its task's frame, and a sleeping task's callback points at the frame's start.
  const auto inside = reinterpret_cast<uintptr_t>(timer->callback.first_word());
  if (inside == 0) return;
  const uintptr_t first = event.kind == Event::Kind::kAlarm ? inside : inside - 2 * Pool::kLine;
  for (size_t line = 0; line < 4; ++line) Prefetch(reinterpret_cast<const void*>(first + line * Pool::kLine));
}

// This is separate from the main loop, so that a network without access links pays nothing for it.
void WindowWorker::PrefetchLinks(Events events) const {
  if (!links_.empty()) {
    for (const Event* const event : events) {
      Prefetch(&links_[event->node].up);
      Prefetch(&links_[event->node].down);
    }
  }
  if (nats_.empty()) return;
  for (const Event* const event : events) Prefetch(&nats_[event->node]);
  for (const Event* const event : events) {
    nats_[event->node].ForEachBusyRange([](const void* begin, size_t /*size*/) { Prefetch(begin); });
  }
}

void WindowWorker::RunNext(const Event& event) {
  if (!soon_.empty()) [[unlikely]] {
    RunSoonBefore(&event);
  }
  sim_.Execute(event, event.body());
}

void WindowWorker::RunBackwards(Events events) {
  while (!events.empty()) {
    const auto last_nodes = std::ranges::partition_point(
        events, [&](const Event* const& event) { return event->node != events.back()->node; });
    RunFew({last_nodes, events.end()});
    RunSoonBefore(nullptr);
    events = {events.begin(), last_nodes};
  }
}

void WindowWorker::RunFew(Events events) {
  const NodePrefetcher prefetch_node(nodes_, prefetched_bytes_);
  for (const Event* const event : events) prefetch_node.FirstLine(*event);
  for (const Event* const event : events) RunNext(*event);
}

void WindowWorker::RunMessages(Events events) {
  const NodePrefetcher prefetch_node(nodes_, prefetched_bytes_);
  for (const Event* const event : std::span(events.data(), kNodeLead)) prefetch_node.FirstLine(*event);
  for (const Event* const& event : events) {
    PrefetchEvent(*(&event)[kEventLead]);
    prefetch_node.FirstLine(*(&event)[kNodeLead]);
    prefetch_node.OtherLines(*(&event)[kObjectLead]);
    RunNext(*event);
  }
}

void WindowWorker::RunAny(Events events) {
  const NodePrefetcher prefetch_node(nodes_, prefetched_bytes_);
  // Bit n says whether an event has a timer, counting n events back from the last one whose node was prefetched.
  uint32_t with_timer = 0;
  const auto take_on = [&](const Event& next) {
    prefetch_node.FirstLine(next);
    with_timer = 2 * with_timer + (next.has_timer() ? 1 : 0);
  };
  const auto has_timer = [&](size_t lead) { return (with_timer & 1 << (kNodeLead - lead)) != 0; };
  for (const Event* const event : std::span(events.data(), kNodeLead)) take_on(*event);
  for (const Event* const event : std::span(events.data(), kTimerLead)) {
    prefetch_node.OtherLines(*event);
    if (event->has_timer()) PrefetchTimer(*event);
  }

  for (const Event* const& event : events) {
    const auto ahead = [&event](size_t lead) -> const Event& { return *(&event)[lead]; };
    PrefetchEvent(ahead(kEventLead));
    take_on(ahead(kNodeLead));
    prefetch_node.OtherLines(ahead(kObjectLead));
    if (has_timer(kTimerLead)) PrefetchTimer(ahead(kTimerLead));
    if (has_timer(kFrameLead)) PrefetchFrame(ahead(kFrameLead));
    RunNext(*event);
  }
}

void WindowWorker::RunInBatches(Events events) {
  while (!events.empty()) {
    const auto batch = events.first(std::min(events.size(), BatchPrefetcher::kMostEvents));
    events = events.subspan(batch.size());
    batch_prefetcher_->PrefetchFor(batch);
    for (const Event* const event : batch) RunNext(*event);
  }
}

void WindowWorker::RunSoonBefore(const Event* next) {
  while (!soon_.empty() && (next == nullptr || next->node != soon_.top().event.node || soon_.top().event < *next)) {
    const auto [event, body] = soon_.top();
    soon_.pop();
    sim_.Execute(event, body);
  }
}

void WindowWorker::Send(const Caller& to, internal::Payload message) {
  if (!MessageSender::MaySendPlainly(sim_.context(), message) || !sim_.router().HasClearWay(to)) [[unlikely]] {
    return sim_.node_runtime().sender().Send(to, message);
  }
  const Caller copy = to;  // With a local copy, the compiler knows that no store can change it.
  Depart(copy, MessageSender::NotePlainSend(sim_.context(), copy, message), message, sim_.context().clock());
}

void WindowWorker::Transmit(const Caller& to, uint64_t count, internal::Payload payload) {
  if (Time time = sim_.context().clock(); sim_.router().Leave(to, count, payload, time))
    Depart(to, count, payload, time);
}

void WindowWorker::Depart(const Caller& to, uint64_t count, internal::Payload payload, Time time) {
  const size_t index = batch_.size++;
  batch_.from[index] = sim_.context().node->member;
  batch_.to[index] = to.address.member();
  batch_.key[index] = count;
  sim_.router().partition().PrefetchSeatOf(to.address.member());
  char* const place = next_departure_;
  // Always leave room for a call's number, which is quicker than checking whether there is one.
  next_departure_ += sizeof(Event) + internal::PaddedSize(payload.size) + sizeof to.call;
  departures_[index] = &WriteDeparture(batch_.from[index], to, count, payload, time, place);
  if (batch_.size == DatagramBatch::kCapacity || next_departure_ >= &departure_bytes_[kDepartureBatchBytes])
    RouteDepartures();
}

// Computing one delay is a long chain of arithmetic, or a cache miss. In a separate loop, many such computations
// overlap.
void WindowWorker::RouteDepartures() {
  if (batch_.size == 1) {
    batch_.delay[0] = sim_.router().network().Delay(batch_.from[0], batch_.to[0], batch_.key[0]);
  } else {
    sim_.router().network().DelayAll(batch_);
  }
  // The batch is reset first, because the thread goes on to the window's other blocks even if memory runs out below.
  const size_t size = std::exchange(batch_.size, 0);
  next_departure_ = departure_bytes_.data();
  if (sim_.router().partition().ranks() == 1)
    return QueueDepartures(size, [](uint32_t member) { return std::optional(member); });
  QueueDepartures(size, [this](uint32_t member) { return sim_.router().partition().OwnIndexOf(member); });
}

template <typename IndexOf>
void WindowWorker::QueueDepartures(size_t size, IndexOf index_of) {
  const Calendar::Appender appender(calendar_);
  const Time latest = sim_.cursor().horizon();
  for (size_t i = 0; i < size; ++i) {
    Event& event = *departures_[i];
    const Duration delay = batch_.delay[i];
    DCHECK(delay >= window_end_ - event.time) << "a message arrived sooner than the network's least delay";
    const std::optional<uint32_t> index = index_of(event.node);
    if (!index || delay > latest - event.time || !appender.TryToAdd(event, *index, event.time + delay)) {
      RouteUnusual(event, delay);
    }
  }
}

[[gnu::flatten]] void WindowWorker::RouteUnusual(Event& event, Duration delay) {
  if (!sim_.router().Route(event, delay)) return;
  CHECK(event.time >= window_end_) << "a message arrived sooner than the network's least delay";
  calendar_.Add(event, event.body());
}

void WindowWorker::SetAlarm(Time time, TimerId id) {
  Event event;
  if (sim_.MakeAlarm(time, id, event)) Add(event, nullptr);
}

inline void WindowWorker::Add(const Event& event, const char* body) {
  if (event.time < window_end_) {
    CHECK(event.node == sim_.cursor().index()) << "an event for another node landed inside the running window";
    soon_.push({event, body});
  } else {
    calendar_.Add(event, body);
  }
}

}  // namespace manyways
