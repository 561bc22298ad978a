#include "runtime_core/node/node_runtime.h"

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
