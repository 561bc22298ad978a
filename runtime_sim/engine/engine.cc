#include "runtime_sim/engine/engine.h"

#include <algorithm>
#include <span>
#include <utility>

#include "runtime_core/observing/run_totals.h"

namespace manyways {

Engine::Engine(const EngineSetup& setup)
    : windows_(setup.network.least_delay()), tables_(setup), scenario_events_(setup, tables_), horizon_(setup.horizon) {
  if (!setup.network.access().matters() || !setup.network.access().flows) return;
  const auto on_end = [this](Event& event) {
    if (runtimes_.front()->router().Route(event)) Queue(event, event.body());
  };
  const auto on_drop = [this](uint32_t packets) {
    runtimes_.front()->context().counters.CountDrop(clock_, Drop::kQueueFull, packets);
  };
  flows_ = std::make_unique<FlowNetwork>(setup, nodes().size(), FlowNetwork::Listener{on_end, on_drop});
}

void Engine::StartTransfers() {
  std::string& transfers = runtimes_.front()->router().transfers();
  for (SimRuntime* other : std::span(runtimes_).subspan(1)) transfers += std::exchange(other->router().transfers(), {});
  flows_->Start(transfers);
  transfers.clear();
}

Time Engine::RunWindow(Time time, ObserverRunner* observers) {
  const uint64_t window = windows_.Of(time);
  const Time last = windows_.StartOf(window + 1) - 1ns;
  CHECK(last >= clock_) << "time went back to a window before the last one";
  Open(window);
  QueueScenarioThrough(last);
  SideTask observe;
  if (observers != nullptr && !journal().empty()) {
    std::swap(backlog_, journal());
    observe = [this, observers] { observers->Drain(backlog_); };
  }
  Run(window, observe);
  for (SimRuntime* other : std::span(runtimes_).subspan(1)) GatherFrom(*other);
  if (flows_ != nullptr) {
    StartTransfers();
    flows_->EndThrough(last + 1ns);
  }
  clock_ = std::min(last, horizon_);
  return last;
}

void Engine::Import(std::string_view events) {
  const uint64_t slow_before = slowness_.messages;
  ForEachEvent(events.begin(), events.end(), [this](const Event& event) {
    if (event.time >= clock_) return Queue(event, event.body());
    ++slowness_.messages;
    slowness_.most_extra_delay = std::max(slowness_.most_extra_delay, clock_ - event.time);
    slowness_.extra_seconds += ToSeconds(clock_ - event.time);
    Event slow = event;
    slow.time = clock_;
    Queue(slow, event.body());
  });
  if (time_series() == nullptr || slowness_.messages == slow_before) return;
  stats::Slice& slice = time_series()->SliceAt(clock_);
  slice.set_slow_messages(slice.slow_messages() + slowness_.messages - slow_before);
}

void Engine::DropLane(uint32_t rank) {
  runtimes_.front()->context().counters.CountDrop(clock_, Drop::kReceiverDown, outbox().lanes[rank].events);
  outbox().lanes[rank].Clear();
}

bool Engine::failed() const {
  return std::ranges::any_of(runtimes_, [](const SimRuntime* each) { return each->context().failure().has_value(); });
}

uint64_t Engine::events() const {
  uint64_t events = 0;
  for (const SimRuntime* runtime : runtimes_) events += runtime->context().counters.events();
  return events;
}

uint64_t Engine::messages() const {
  uint64_t messages = 0;
  for (const SimRuntime* runtime : runtimes_) messages += runtime->context().counters.messages();
  return messages;
}

stats::RunTotals Engine::Totals() const {
  stats::RunTotals total;
  for (const SimRuntime* runtime : runtimes_) AddTotals(runtime->Totals(), total);
  return total;
}

void Engine::GatherFrom(SimRuntime& runtime) {
  if (Journal& other = runtime.context().journal; !other.empty()) {
    journal().Append(other.bytes());
    other.Clear();
  }
  outbox().Gather(runtime.router().outbox());
}

}  // namespace manyways
