#include "runtime_sim/engine/heap_engine.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

namespace manyways {

HeapEngine::HeapEngine(const EngineSetup& setup)
    : Engine(setup),
      sim_(setup, tables(), arena(), {*this, *this, *this}),
      has_least_delay_(setup.network.least_delay() > 0s) {
  sim_.node_runtime().RecordTo(setup.trace);
  AddRuntime(sim_);
  for (uint32_t index = 0; setup.handover != nullptr && index < nodes().size(); ++index) {
    sim_.Adopt(index, *setup.handover);
  }
}

HeapEngine::~HeapEngine() {
  sim_.node_runtime().lifecycle().DestroyAll(nodes());
  for (; !heap_.empty(); heap_.pop()) Release(heap_.top());
}

bool HeapEngine::Step(Time last) {
  if (flows() != nullptr) {
    // The transfers of one instant start together, so that their order is the same as at the end of a window.
    if (NextEventTime() > now()) StartTransfers();
    // End one transfer at a time, because each may deliver a message that is due before the next transfer ends.
    while (flows()->next_end() <= std::min(NextEventTime(), last)) flows()->EndThrough(flows()->next_end());
  }
  QueueScenarioThrough(std::min(NextEventTime(), last));
  if (NextQueued() > last) return false;
  const DetachedEvent entry = heap_.top();
  heap_.pop();
  CHECK(entry.event.time >= now()) << "time went back";
  sim_.Execute(entry.event, entry.body);
  Release(entry);
  return true;
}

void HeapEngine::StartOrCrash(Time time, uint32_t index, bool start) {
  sim_.Execute(scenario_events().LifeEvent(time, index, start), nullptr);
}

void HeapEngine::Act(Time time, uint32_t index, const std::function<void()>& action) {
  sim_.cursor().MoveTo(index, time);
  sim_.node_runtime().lifecycle().Act(nodes()[index], action);
}

void HeapEngine::Feed(Time time, uint32_t index, const Arrival& arrival) {
  sim_.cursor().MoveTo(index, time);
  sim_.inputs().Receive(arrival);
}

uint32_t HeapEngine::Inject(Time time, Fault fault, std::optional<std::pair<uint32_t, Time>> earlier_fact) {
  const bool is_due = fault.at <= time;
  const auto number = static_cast<uint32_t>(tables().fault_plan.size());
  const bool follows_fact = tables().fault_plan.emplace_back(std::move(fault)).last_to_publish.has_value();
  if (follows_fact) tables().FollowFactOf(number);
  if (earlier_fact) tables().FaultsOf(earlier_fact->first).published_last[number] = earlier_fact->second;
  sim_.router().NoteFaultPlan();
  scenario_events().ForEachFirstStep(
      number, [&](const Event& event) { is_due ? sim_.Execute(event, nullptr) : Queue(event, nullptr); });
  return number;
}

void HeapEngine::End(Time time, uint32_t fault, Time end) {
  Fault& ended = tables().fault_plan.at(fault);
  ended.healed_at = ended.unhealed.empty() ? std::min(ended.healed_at, end) : end;
  ended.unhealed = {};
  for (uint32_t index = 0; index < nodes().size(); ++index) {
    if (!nodes()[index].watched || !tables().FaultsOf(index).active.IsInForce(ended)) continue;
    const Event event = FaultEvent(end, index, FaultStep::kEnd);
    end <= time ? sim_.Execute(event, nullptr) : Queue(event, nullptr);
  }
}

void HeapEngine::Heal(Time time) {
  for (Fault& fault : tables().fault_plan) {
    fault.healed_at = std::min(fault.healed_at, time);
    fault.unhealed = {};
  }
  for (uint32_t index = 0; index < nodes().size(); ++index) {
    if (nodes()[index].watched) sim_.Execute(FaultEvent(time, index, FaultStep::kEnd), nullptr);
  }
}

void HeapEngine::Queue(const Event& event, const char* body) {
  char* copy = nullptr;
  if (const size_t size = event.body_bytes(); size != 0) {
    copy = static_cast<char*>(std::memcpy(sim_.context().pool.Allocate(size), body, size));
  }
  heap_.push({event, copy});
}

void HeapEngine::Run(uint64_t window, const SideTask& side_task) {
  if (side_task) side_task();
  const Time last = windows().StartOf(window + 1) - 1ns;
  // After a failure the window is completed, as in the windowed engine. With no least delay the run stops at once,
  // because the window might never end.
  while ((has_least_delay_ || !sim_.context().failure()) && Step(last)) {
  }
}

void HeapEngine::Release(const DetachedEvent& entry) {
  if (entry.body != nullptr) sim_.context().pool.Free(const_cast<char*>(entry.body), entry.event.body_bytes());
}

void HeapEngine::Transmit(const Caller& to, uint64_t count, internal::Payload payload) {
  Time time = now();
  if (!sim_.router().Leave(to, count, payload, time)) return;
  alignas(Event) std::array<char, Event::kMostBytes> place;
  Event& event = WriteDeparture(sim_.context().node->member, to, count, payload, time, place.data());
  if (!sim_.router().Route(event)) return;
  if (event.time == now()) NoteInstantMessage();
  Queue(event, event.body());
}

void HeapEngine::SetAlarm(Time time, TimerId id) {
  Event event;
  if (sim_.MakeAlarm(time, id, event)) Queue(event, nullptr);
}

// With zero delay, several nodes can keep each other in an endless loop, so the count covers all nodes. The failure
// names the node whose message exceeds the limit.
void HeapEngine::NoteInstantMessage() {
  if (std::exchange(instant_, now()) != now()) instant_messages_ = 0;
  const uint64_t limit = 5 * NodeTimers::kMaxZeroDelays + uint64_t{100} * nodes().size();
  if (++instant_messages_ > limit) {
    sim_.context().Fail(fmt::format("spins: more than {} messages were sent with no delay at one instant", limit));
  }
}

}  // namespace manyways
