#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "analysis/timeline/entry.h"
#include "runtime_child/child_nodes.h"
#include "runtime_core/node/node_runtime.h"
#include "runtime_replay/recorded_world.h"

namespace manyways {

// Runs the handlers of recorded events, and checks that each has the effect that was recorded.
class ReplayRuntime final : private TraceSink {
 public:
  // `listener` and `previous` may be null.
  ReplayRuntime(const Roster& roster, const trace::Header& header, Arena& arena, ReplayListener* listener,
                const PreviousBuild* previous);
  ~ReplayRuntime() override;

  // Says which build is to run the member's next life: the previous one, as a node of the process with this header, or
  // this one if `process` is null. Throws InputError if the previous build cannot.
  void ChooseBuild(uint32_t member, const trace::Header* process);
  // Runs the event's handler. Returns a description of the difference if its effect is not the recorded one. The
  // event's member must be in nodes().
  std::optional<std::string> Feed(const TraceEntry& event);
  // Builds a node from a checkpoint. Returns the reason if it cannot.
  std::optional<std::string> Restore(const TraceEntry& entry, bool publishes);
  // The member's node must be running.
  child_protocol::NodeDescription Describe(uint32_t member);

  const NodeTable& nodes() const { return *nodes_; }
  // Returns null if the member has not used its disk in its current life.
  const DiskGate* GateOf(uint32_t member) const { return world_.GateOf(member); }
  // Moves the nodes out. Afterwards, only the journal and the totals may be used.
  NodeTable TakeNodes() { return *std::exchange(nodes_, std::nullopt); }

  NodeRuntime& node_runtime() { return runtime_; }
  HandlerContext& context() { return runtime_.context(); }
  // Null without a previous build.
  ChildNodes* child() { return child_ ? &*child_ : nullptr; }

 private:
  // The NodeRuntime records as in any run. The last record that it writes for an input holds that input's outcome.
  void Write(const TraceRecord& record) override { outcome_ = record.hash; }

  std::optional<NodeTable> nodes_;
  ReplayListener* listener_;
  RecordedWorld world_;
  NodeRuntime runtime_;
  std::optional<ChildNodes> child_;
  std::map<const trace::Header*, uint32_t> child_runs_;
  uint64_t outcome_ = 0;
};

}  // namespace manyways
