#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <set>
#include <string>
#include <vector>

#include "runtime_core/node/probe.h"
#include "runtime_core/observing/run_totals.pb.h"
#include "runtime_sim/node/sim_runtime.h"

namespace manyways {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

// For tests: a SimRuntime with two started Probes, and the least that an engine must do. Datagrams go no further than
// the sender's uplink, and the test delivers member 0's.
class FakeEngine final : DatagramTransport, AlarmClock, EventQueue {
 public:
  explicit FakeEngine(const std::string& text)
      : scenario_(Probe::Define(), ScenarioSource{.text = "nodes: 2 duration: '1m' " + text}) {
    for (const uint32_t node : {0, 1}) sim_.Execute({.time = Time(), .node = node}, nullptr);
    for (uint32_t number = 0; number < tables_.fault_plan.size(); ++number) {
      const Fault& fault = tables_.fault_plan[number];
      queue_.insert(FaultEvent(fault.at, 0, fault.triggers.empty() ? FaultStep::kBegin : FaultStep::kWatch, number));
    }
  }
  ~FakeEngine() { sim_.node_runtime().lifecycle().DestroyAll(tables_.nodes); }

  void RunThrough(Duration last) {
    while (!queue_.empty() && queue_.begin()->time <= Time(last)) {
      sim_.Execute(queue_.extract(queue_.begin()).value(), nullptr);
    }
  }
  // Both first run the events up to `at`.
  void Act(Duration at, const std::function<void()>& action) {
    RunThrough(at);
    sim_.cursor().MoveTo(0, Time(at));
    sim_.node_runtime().lifecycle().Act(state(), action);
  }
  void Deliver(Duration at, int32_t value) {
    RunThrough(at);
    alignas(Event) std::array<char, Event::kMostBytes> place{};
    const auto message = internal::Encode(Number{value});
    const Caller to{Address::Member(0)};
    const Event& event = WriteDeparture(1, to, ++delivered_, message.payload(), Time(at), place.data());
    sim_.Execute(event, event.body());
  }

  NodeState& state(uint32_t member = 0) const { return tables_.nodes[member]; }
  const NatTable& nat() const { return tables_.nats[0]; }
  const std::vector<std::string>& seen() const { return Probe::Of(state()).seen; }
  // When each datagram left its sender's uplink.
  const std::vector<Time>& departures() const { return departures_; }
  stats::RunTotals Totals() const { return sim_.Totals(); }

 private:
  void Transmit(const Caller& to, uint64_t count, internal::Payload payload) override {
    if (Time time = sim_.context().clock(); sim_.router().Leave(to, count, payload, time)) departures_.push_back(time);
  }
  void SetAlarm(Time time, TimerId id) override {
    if (Event event; sim_.MakeAlarm(time, id, event)) queue_.insert(event);
  }
  void Add(const Event& event, const char* /*body*/) override { queue_.insert(event); }

  Scenario scenario_;
  Roster roster_{scenario_};
  Network network_{scenario_};
  EngineSetup setup_{roster_, network_};
  Arena arena_;
  MemberTables tables_{setup_};
  SimRuntime sim_{setup_, tables_, arena_, {*this, *this, *this}};
  std::multiset<Event> queue_;
  uint64_t delivered_ = 0;
  std::vector<Time> departures_;
};

}  // namespace manyways
