#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "api/address.h"
#include "api/ids.h"
#include "runtime_core/trace/record.h"

namespace manyways {

class HandlerContext;
struct NodeState;
namespace trace {
class Checkpoint;
}

// Reaches the nodes whose NodeState::in_child is set. Such a node belongs to another build, and lives in a child
// process with its timers, its streams and its disk gate. Its NodeState here has only its hash, its count of messages
// and a stand-in for its next timer.
class ChildPort {
 public:
  // The bytes that wait at a node's disk gate, and the id of its latest stream.
  struct Backlog {
    uint64_t for_peer = 0;
    std::optional<uint64_t> for_stream = std::nullopt;  // Nothing if the node has no such stream.
    uint64_t last_stream = 0;
  };

  // Whether a node has failed because the child died.
  virtual bool HasDied() const = 0;
  // Has the running node handle the input, and does through the context whatever the node does.
  virtual void Run(HandlerContext& context, const TraceRecord& input) = 0;
  virtual Backlog BacklogOf(HandlerContext& context, const NodeState& state, Address peer, StreamId stream) = 0;
  // Like Checkpointer::Fill().
  virtual std::optional<std::string> Save(HandlerContext& context, const NodeState& state,
                                          trace::Checkpoint& checkpoint) = 0;

 protected:
  ~ChildPort() = default;
};

}  // namespace manyways
