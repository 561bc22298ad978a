#pragma once

#include "runtime_core/node/handler_context.h"
#include "runtime_core/node/sender.h"

namespace manyways {

// A node's side of reliable messages: back-pressure, and the inputs that report on a connection.
class NodeConnections final : public internal::ConnectionApi {
 public:
  NodeConnections(HandlerContext& context, MessageSender& sender) : context_(context), sender_(sender) {}

  bool Send(const Caller& to, internal::Payload message) override;
  bool HasRoom(Address peer) override;
  void NoteUnsentReply(const Caller& caller) override;

  // These inputs run the node's OnBroken() and OnRoom().
  void Broken(NodeState& state, Address peer);
  void Room(NodeState& state, Address peer);
  // Calls Room(), unless the queue is full again, counting what waits at the disk gate. Then the runtime still owes it.
  void OfferRoom(NodeState& state, Address peer);
  // Returns how many bytes of the running node's messages to the peer wait at the disk gate.
  uint64_t HeldBytes(Address peer);

 private:
  bool QueueHasRoom(Address peer);

  HandlerContext& context_;
  MessageSender& sender_;
};

}  // namespace manyways
