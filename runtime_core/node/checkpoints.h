#pragma once

#include <optional>
#include <string>

#include "runtime_core/node/handler_context.h"
#include "runtime_core/node/lifecycle.h"
#include "runtime_core/trace/checkpoint_plan.h"

namespace manyways {

namespace trace {
class Checkpoint;
}

// Saves a node in the middle of its life, with its timers and its disk gate, and builds it again in a replay.
class Checkpointer {
 public:
  Checkpointer(HandlerContext& context, NodeLifecycle& lifecycle) : context_(context), lifecycle_(lifecycle) {}

  // Records a checkpoint of the node if `plan` says that one is due, and the node can be saved. `input` is the kind of
  // the input that is about to be recorded.
  void RecordIfDue(CheckpointPlan& plan, NodeState& state, TraceRecord::Kind input);
  // Returns the reason if the node cannot be saved now.
  std::optional<std::string> Fill(NodeState& state, trace::Checkpoint& checkpoint);
  // Builds the node as it was, and sets no alarms. If it cannot, it throws std::invalid_argument and leaves the node
  // stopped. With `publishes`, the facts that the node's constructor publishes reach the observers.
  void Restore(NodeState& state, const trace::Checkpoint& checkpoint, bool publishes);

  // These call the role's functions of the same names, without any effect on the node, and throw what those throw.
  // Save() returns nothing if the role cannot save now.
  std::string DescribeState(NodeState& state);
  std::optional<internal::PayloadCopy> Save(NodeState& state);

 private:
  HandlerContext& context_;
  NodeLifecycle& lifecycle_;
};

}  // namespace manyways
