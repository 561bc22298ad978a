#pragma once

#include <cstdint>

#include "runtime_core/node/node_runtime.h"
#include "runtime_sim/node/fault_injector.h"
#include "runtime_sim/node/fault_triggers.h"

namespace manyways {

// Runs simulated nodes on one thread, for any engine. It wires a NodeRuntime to the simulated network, devices and
// faults, and hands each Event to the part that it is for. The engine only has to queue events and put them in order.
class SimRuntime {
 public:
  // What the engine supplies. Its Transmit() uses the router(), and its SetAlarm() uses MakeAlarm().
  struct EnginePorts {
    DatagramTransport& datagrams;
    AlarmClock& alarms;
    EventQueue& queue;
  };

  SimRuntime(const EngineSetup& setup, MemberTables& tables, Arena& arena, const EnginePorts& engine);

  // The most usual event is handled inline: a datagram that is part of no call, and meets no link and no fault.
  [[gnu::always_inline]] void Execute(const Event& event, const char* body) {
    NodeState& state = nodes_[event.node];
    HandlerContext& context = runtime_.context();
    const bool is_datagram = event.kind == Event::Kind::kMessage && event.delivery == Delivery::kPlain &&
                             (event.count & Segment::kSegmentBit) == 0;
    if (!is_datagram || state.watched || !state.running || !context.is_plain() || router_.has_links()) [[unlikely]] {
      return ExecuteOther(state, event, body);
    }
    cursor_.set_index(event.node);
    context.SetTime(event.time, event.time);
    MessageReceiver::ReceivePlainly(context, state, {Address::Member(event.from)}, {body, event.size, event.type});
  }

  // Makes the event for an alarm of the running node, and returns whether the engine is to queue it.
  bool MakeAlarm(Time time, TimerId id, Event& event) {
    if (runtime_.context().state().watched && alarms_.Keep(time, id)) return false;
    event = {.time = time, .node = cursor_.index(), .count = static_cast<uint64_t>(id), .kind = Event::Kind::kAlarm};
    return time <= cursor_.horizon();
  }

  // Takes over a node that has run in a replay, with its timers, its disk and its messages in flight.
  void Adopt(uint32_t index, Handover& handover);
  stats::RunTotals Totals() const;

  NodeRuntime& node_runtime() { return runtime_; }
  HandlerContext& context() { return runtime_.context(); }
  const HandlerContext& context() const { return runtime_.context(); }
  NodeCursor& cursor() { return cursor_; }
  InputGate& inputs() { return inputs_; }
  DatagramRouter& router() { return router_; }
  ConnectionDevice& connections() { return connections_; }

 private:
  [[gnu::noinline]] void ExecuteOther(NodeState& state, const Event& event, const char* body);
  [[gnu::noinline]] void ExecuteUnusual(const Event& event, const char* body);
  void TakeDatagram(const Caller& from, uint64_t count, internal::Payload payload);
  void TakeFaultStep(const Event& event);
  void AdoptConnections(const Handover::Member& member);

  const NodeTable& nodes_;
  NodeCursor cursor_;
  LocalAlarms alarms_{cursor_};
  InputGate inputs_{cursor_};
  PacketFaults packet_faults_{cursor_};
  DatagramRouter router_;
  ConnectionDevice connections_;
  StreamDevice streams_;
  MemberMoves moves_;
  DiskDevice disk_{cursor_, inputs_};
  FaultTriggers triggers_{cursor_, router_};
  SimulatedProcessor processor_{cursor_, triggers_};
  FaultInjector injector_{{cursor_, alarms_, inputs_, router_, connections_, streams_, moves_, disk_, packet_faults_,
                           triggers_, processor_}};
  NodeRuntime runtime_;
};

}  // namespace manyways
