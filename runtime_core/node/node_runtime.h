#pragma once

#include <optional>
#include <string_view>

#include "runtime_core/node/calls.h"
#include "runtime_core/node/checkpoints.h"
#include "runtime_core/node/connections.h"
#include "runtime_core/node/disk_access.h"
#include "runtime_core/node/handler_context.h"
#include "runtime_core/node/lifecycle.h"
#include "runtime_core/node/receiver.h"
#include "runtime_core/node/sender.h"
#include "runtime_core/node/stream_inputs.h"
#include "runtime_core/node/streams.h"
#include "runtime_core/node/tasks.h"
#include "runtime_core/node/timers.h"

namespace manyways {

// The one implementation of the API, which every runtime uses, so that timers, calls and hashing cannot differ between
// them. This class only wires the parts together. A runtime supplies the Ports, and decides when each input happens:
// it sets the time on context(), and calls a part, as in `receiver().Receive(state, arrival)`.
//
// A NodeRuntime serves one thread. It keeps nothing about a node outside the node's own state, so a node may move from
// one NodeRuntime to another between its inputs.
class NodeRuntime {
 public:
  // `roster` and `arena` must outlive this object, and every node that has run here.
  NodeRuntime(const Roster& roster, bool with_codec, Arena& arena, const Ports& ports);
  NodeRuntime(const NodeRuntime&) = delete;
  NodeRuntime& operator=(const NodeRuntime&) = delete;

  // `trace` may be null.
  void RecordTo(TraceSink* trace);
  // Adds a time series to the Totals(). Call it before the first input.
  void KeepTimeSeries(Time horizon);
  stats::RunTotals Totals() const;

  // Gives the node an input as a trace has it, at the context's time. `payload` has the input's bytes. Returns the
  // reason if the node cannot take the input.
  std::optional<std::string_view> Feed(NodeState& state, const TraceRecord& input, internal::Payload payload);

  HandlerContext& context() { return context_; }
  const HandlerContext& context() const { return context_; }
  NodeLifecycle& lifecycle() { return lifecycle_; }
  NodeTimers& timers() { return timers_; }
  MessageSender& sender() { return sender_; }
  MessageReceiver& receiver() { return receiver_; }
  NodeConnections& connections() { return connections_; }
  StreamInputs& stream_inputs() { return stream_inputs_; }
  DiskAccess& disk() { return disk_; }
  Checkpointer& checkpoints() { return checkpoints_; }

 private:
  HandlerContext context_;
  NodeLifecycle lifecycle_;
  NodeTimers timers_{context_};
  NodeTasks tasks_{context_};
  NodeCalls calls_{context_, timers_};
  NodeStreams streams_{context_, sender_};
  MessageSender sender_;
  MessageReceiver receiver_{context_, calls_, streams_, sender_};
  StreamInputs stream_inputs_{context_, streams_, receiver_};
  NodeConnections connections_{context_, sender_};
  DiskAccess disk_{context_, sender_};
  Checkpointer checkpoints_{context_, lifecycle_};
};

}  // namespace manyways
