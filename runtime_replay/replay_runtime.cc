#include "runtime_replay/replay_runtime.h"

#include <stdexcept>

#include "runtime_child/node_description.h"
#include "runtime_core/trace/checkpoint.pb.h"

namespace manyways {

using Kind = TraceRecord::Kind;

ReplayRuntime::ReplayRuntime(const Roster& roster, const trace::Header& header, Arena& arena, ReplayListener* listener,
                             const PreviousBuild* previous)
    : nodes_(std::in_place, roster.scenario(), header.codec(), roster.members.size(),
             [](uint32_t index) { return index; }),
      listener_(listener),
      world_(listener),
      runtime_(roster, header.codec(), arena, world_.ports(header.runtime() != "net")) {
  runtime_.RecordTo(this);
  context().recorder.KeepOutputBytes();
  if (previous != nullptr) context().child = &child_.emplace(*previous, ChildNodes::Purpose::kReplay);
}

ReplayRuntime::~ReplayRuntime() {
  if (nodes_) runtime_.lifecycle().DestroyAll(*nodes_);
}

void ReplayRuntime::ChooseBuild(uint32_t member, const trace::Header* process) {
  nodes()[member].in_child = process != nullptr;
  if (process == nullptr) return;
  if (!child_runs_.contains(process)) child_runs_.emplace(process, child_->AddRun(*process));
  child_->Assign(member, child_runs_.at(process));
}

std::optional<std::string> ReplayRuntime::Feed(const TraceEntry& event) {
  context().SetTime(event.record.now, event.record.clock);
  world_.Begin(event, nodes()[event.record.member]);
  context().recorder.ForgetOutputs();
  if (listener_ != nullptr) listener_->BeforeEvent(event);
  if (event.is(Kind::kStart)) world_.ResetGate(event.record.member);
  if (const auto obstacle = runtime_.Feed(nodes()[event.record.member], event.record, event.payload.payload())) {
    return std::string(*obstacle);
  }
  if (auto refusal = child_ ? child_->TakeRefusal() : std::nullopt) return refusal;
  if (world_.has_unused_answers())
    return "it did not ask about its disk, its queues or its fault points as it did when it was recorded";
  if (outcome_ == event.outcome.value_or(outcome_)) return std::nullopt;
  return context().recorder.outputs() != event.outputs
             ? "its sends, timers or writes differ from the recorded ones"
             : "its outputs look the same, but its hash differs; has it drawn other secure bytes, or "
               "does only one build take this message?";
}

std::optional<std::string> ReplayRuntime::Restore(const TraceEntry& entry, bool publishes) {
  trace::Checkpoint checkpoint;
  if (!checkpoint.ParseFromArray(entry.bytes().data(), static_cast<int>(entry.bytes().size())))
    return "it makes no sense";
  context().SetTime(entry.record.now, entry.record.clock);
  world_.Begin(entry, nodes()[entry.record.member]);
  world_.ResetGate(entry.record.member);
  try {
    NodeState& state = nodes()[entry.record.member];
    runtime_.lifecycle().Destroy(state);
    state.in_child ? child_->Restore(context(), state, checkpoint, publishes)
                   : runtime_.checkpoints().Restore(state, checkpoint, publishes);
  } catch (const std::invalid_argument& cause) {
    return cause.what();
  }
  if (listener_ != nullptr && publishes) listener_->OnRestore(entry, checkpoint);
  return std::nullopt;
}

child_protocol::NodeDescription ReplayRuntime::Describe(uint32_t member) {
  NodeState& state = nodes()[member];
  return state.in_child ? child_->Describe(context(), state) : DescribeNode(runtime_, state);
}

}  // namespace manyways
