#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>

#include "runtime_child/child_protocol.pb.h"
#include "runtime_child/previous_build.h"
#include "runtime_core/node/child_port.h"
#include "runtime_core/node/handler_context.h"

namespace manyways {

// The nodes of one simulation or replay that run on the previous build, in a fork of it. It serves one thread. If the
// child dies, the node that it was running fails.
class ChildNodes final : public ChildPort {
 public:
  enum class Purpose : uint8_t { kSimulate, kRecord, kReplay };

  // `build` must outlive this object.
  ChildNodes(const PreviousBuild& build, Purpose purpose) : build_(build), purpose_(purpose), pipe_(build.Fork()) {}

  // Tells the child of a run, or of one process's view of it, and returns a number for that. Members belong to the
  // first. Throws InputError if the previous build cannot take part.
  uint32_t AddRun(const trace::Header& header);
  // Makes the member's next life belong to that run.
  void Assign(uint32_t member, uint32_t run) { runs_by_member_[member] = run; }

  bool HasDied() const override { return has_reported_death_; }
  void Run(HandlerContext& context, const TraceRecord& input) override;
  Backlog BacklogOf(HandlerContext& context, const NodeState& state, Address peer, StreamId stream) override;
  std::optional<std::string> Save(HandlerContext& context, const NodeState& state,
                                  trace::Checkpoint& checkpoint) override;

  // In a replay, returns why the node could not take its last input, if it could not. In a simulation, it fails.
  std::optional<std::string> TakeRefusal() { return std::exchange(refusal_, std::nullopt); }
  // Like Checkpointer::Restore().
  void Restore(HandlerContext& context, NodeState& state, const trace::Checkpoint& checkpoint, bool publishes);
  child_protocol::NodeDescription Describe(HandlerContext& context, const NodeState& state);

  // Like fork(), but the new process also gets a copy of the child.
  pid_t ForkWithChild();

 private:
  // Sends the request about the node, and applies the replies' effects until one has no question. If the child cannot
  // meet the request or has died, it returns the reason.
  std::optional<std::string> Exchange(HandlerContext& context, const NodeState& state);
  void TakeOutcome(HandlerContext& context, NodeState& state) const;
  std::string NoteDeath(const std::string& how);

  const PreviousBuild& build_;
  Purpose purpose_;
  MessagePipe pipe_;
  child_protocol::Request request_;
  child_protocol::Reply reply_;
  uint32_t runs_ = 0;
  std::unordered_map<uint32_t, uint32_t> runs_by_member_;
  std::optional<std::string> refusal_;
  std::optional<std::string> death_;
  bool has_reported_death_ = false;
};

}  // namespace manyways
