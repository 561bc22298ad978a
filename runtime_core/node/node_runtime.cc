#include "runtime_core/node/node_runtime.h"

#include "runtime_core/node/disk_gate.h"
#include "runtime_core/observing/run_totals.pb.h"

namespace manyways {

NodeRuntime::NodeRuntime(const Roster& roster, bool with_codec, Arena& arena, const Ports& ports)
    : context_(roster, with_codec, arena, ports),
      lifecycle_(context_, !roster.scenario().protocol().observers.empty()),
      sender_(context_, streams_, ConnectionRules(roster.scenario().config().connections())) {
  context_.datagrams = &sender_;
  context_.connections = &connections_;
  context_.streams = &streams_;
  context_.calls = &calls_;
  context_.timers = &timers_;
  context_.disk = &disk_;
  context_.tasks = &tasks_;
}

void NodeRuntime::RecordTo(TraceSink* trace) {
  context_.recorder.RecordTo(trace);
  context_.UpdateIsPlain();
  context_.before_recording = nullptr;
  if (CheckpointPlan* const plan = trace != nullptr ? trace->checkpoints() : nullptr) {
    context_.before_recording = [this, plan](NodeState& state, TraceRecord::Kind input) {
      checkpoints_.RecordIfDue(*plan, state, input);
    };
  }
}

void NodeRuntime::KeepTimeSeries(Time horizon) {
  context_.counters.KeepTimeSeries(horizon);
  context_.UpdateIsPlain();
}

std::optional<std::string_view> NodeRuntime::Feed(NodeState& state, const TraceRecord& input,
                                                  internal::Payload payload) {
  using Kind = TraceRecord::Kind;
  context_.node = &state;
  if (input.kind == Kind::kStart) {
    state.sent = input.count;
    lifecycle_.Start(state, input.incarnation);
  } else if (!state.running) {
    return "the node has stopped";
  } else if (input.is_message()) {
    const Caller from{input.from, input.delivery, input.kind == Kind::kReliable, input.call};
    receiver_.Receive(state, {from, input.incarnation, input.count, payload});
  } else if (input.kind == Kind::kCrash) {
    lifecycle_.Crash(state);
  } else if (state.in_child) {
    static_cast<void>(context_.Admit(state, TraceRecord(input)));  // Only the child knows its timers and syncs.
  } else if (input.kind == Kind::kTimer) {
    TimerTable::Timer* const timer = state.timers.FindByCount(input.count, input.slot);
    if (timer == nullptr || timer->due > context_.now) return "the node has no such timer due";
    timers_.Fire(state, *timer);
  } else if (input.kind == Kind::kSynced) {
    if (input.count > context_.ports.storage.gate().begun()) return "the node has begun no such sync";
    disk_.Synced(state, input.count);
  } else {
    input.kind == Kind::kBroken ? connections_.Broken(state, input.from) : connections_.Room(state, input.from);
  }
  return std::nullopt;
}

stats::RunTotals NodeRuntime::Totals() const {
  stats::RunTotals totals;
  context_.counters.WriteTo(totals);
  if (const auto& failure = context_.failure()) {
    totals.mutable_failure()->set_nanoseconds(failure->time.time_since_epoch().count());
    totals.mutable_failure()->set_member(failure->node.member());
    totals.mutable_failure()->set_cause(failure->cause);
  }
  return totals;
}

}  // namespace manyways
