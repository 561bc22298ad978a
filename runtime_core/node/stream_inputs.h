#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "runtime_core/node/receiver.h"
#include "runtime_core/node/streams.h"

namespace manyways {

// The inputs with which a runtime reports what happens to a running node's byte streams. Each runs a handler.
class StreamInputs {
 public:
  struct Source {
    StreamId stream;
    // The other end, as the trace is to name it. It may be a member only if the runtime knows that member's counts.
    Address from;
    // The count of the message with which the other end has caused the input, or zero.
    uint64_t count = 0;
  };

  StreamInputs(HandlerContext& context, NodeStreams& streams, MessageReceiver& receiver)
      : context_(context), streams_(streams), receiver_(receiver) {}

  // Returns the id that a stream gets if the node accepts it as its next input.
  StreamId NextId(const NodeState& state);
  // Returns how many of a stream's bytes wait at the disk gate, or nothing if the node has no such stream.
  std::optional<uint64_t> HeldBytes(const NodeState& state, StreamId stream);
  // `listening_port` is zero if the node has connected.
  void Open(NodeState& state, const Source& source, uint16_t listening_port, const Endpoint& peer);
  void Receive(NodeState& state, const Source& source, std::string_view bytes);
  void End(NodeState& state, const Source& source);
  // Does nothing if the send buffer is full again, counting what waits at the disk gate. The runtime then still owes
  // it.
  void OfferRoom(NodeState& state, const Source& source);
  void Fail(NodeState& state, const Source& source, StreamStatus cause);

 private:
  template <typename M>
  void Feed(NodeState& state, const Source& source, M message);

  HandlerContext& context_;
  NodeStreams& streams_;
  MessageReceiver& receiver_;
};

}  // namespace manyways
