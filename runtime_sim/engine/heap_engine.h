#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "runtime_sim/engine/engine.h"
#include "runtime_sim/events/event.h"

namespace manyways {

// The textbook engine: one binary heap, one event at a time. It is the reference for the windowed engine. It also
// serves networks with no least delay, and the test harness, which runs events one by one.
class HeapEngine final : public Engine, private DatagramTransport, private AlarmClock, private EventQueue {
 public:
  explicit HeapEngine(const EngineSetup& setup);
  ~HeapEngine() override;

  // Executes the next event, or returns false if there is none up to `last`. Not every event runs a handler.
  bool Step(Time last);
  // The time of the latest event.
  Time now() const { return sim_.context().clock(); }

  // The remaining public functions are for the test harness and for a replay that carries on. Each call takes effect at
  // once, and its `time` must be between now() and the next event.

  void StartOrCrash(Time time, uint32_t index, bool start);
  // Runs `action` as a handler of the node.
  void Act(Time time, uint32_t index, const std::function<void()>& action);
  // Delivers a message to a node directly, without the simulated network.
  void Feed(Time time, uint32_t index, const Arrival& arrival);
  // Delivers a request to a node, as a host program would. The reply goes to the listener set by ListenForAnswers().
  void Ask(Time time, uint32_t index, uint64_t call, internal::Payload request) {
    Feed(time, index, {{Address::Host(), Delivery::kRequest, true, call}, 0, call, request});
  }
  void ListenForAnswers(ConnectionDevice::AnswerListener listener) {
    sim_.connections().ListenForAnswers(std::move(listener));
  }
  // Adds a fault to the plan, and returns its index there. `fault.at` must not be before `time`. `earlier_fact` is the
  // member that its `last_to_publish` would choose from what has happened so far, and the time of that member's fact.
  uint32_t Inject(Time time, Fault fault, std::optional<std::pair<uint32_t, Time>> earlier_fact = std::nullopt);
  // Ends one fault of the plan at `end`, or cancels it if it has not taken effect by then. `end` may be later than
  // `time`.
  void End(Time time, uint32_t fault, Time end);
  // Ends every fault in the plan, and cancels those that have not taken effect yet.
  void Heal(Time time);
  const FaultPlan& fault_plan() { return tables().fault_plan; }

 private:
  void Transmit(const Caller& to, uint64_t count, internal::Payload payload) override;
  void SetAlarm(Time time, TimerId id) override;
  void Add(const Event& event, const char* body) override { Queue(event, body); }
  void NoteInstantMessage();

  Time NextQueued() const override { return heap_.empty() ? Time::max() : heap_.top().event.time; }
  void Queue(const Event& event, const char* body) override;
  void Open(uint64_t /*window*/) override {}
  void Run(uint64_t window, const SideTask& side_task) override;
  void Release(const DetachedEvent& entry);

  SimRuntime sim_;
  bool has_least_delay_;
  EventHeap heap_;  // The events' bodies are from the runtime's pool.
  // How many messages were sent with no delay at the latest instant that had any.
  Time instant_;
  uint64_t instant_messages_ = 0;
};

}  // namespace manyways
