#pragma once

#include <cstdint>
#include <memory>

#include "runtime_child/child_protocol.pb.h"
#include "runtime_child/parent_ports.h"
#include "runtime_core/node/node_runtime.h"

namespace manyways {

// The nodes that a child runs for its parent, as members of one run.
class HostedRun final : private TraceSink {
 public:
  // Each request's result goes into `reply`. Throws InputError if this build cannot run the scenario.
  HostedRun(const child_protocol::Run& run, MessagePipe& pipe, child_protocol::Reply& reply);

  // Meets any request that concerns a node.
  void Serve(const child_protocol::Request& request);

 private:
  void Take(const child_protocol::Input& input, NodeState& state);
  void Restore(const child_protocol::Restore& restore, NodeState& state);
  void Conclude(NodeState& state, uint64_t events);
  void Save(NodeState& state);
  void ReportBacklog(const child_protocol::BacklogQuery& query, const NodeState& state);
  // Passes on the facts, log lines and values, in their order among the other effects.
  void Write(const TraceRecord& record) override;

  bool is_recorded_;
  bool is_replayed_;
  child_protocol::Reply& reply_;
  Scenario scenario_;
  std::unique_ptr<Roster> roster_;
  Arena arena_;
  NodeTable nodes_;
  ParentPorts ports_;
  NodeRuntime runtime_;
  internal::PayloadCopy payload_;
  uint64_t recorded_hash_ = 0;
};

}  // namespace manyways
