#pragma once

#include <cstdint>
#include <string_view>

#include "runtime_core/node/connection_rules.h"
#include "runtime_core/node/handler_context.h"

namespace manyways {

class NodeStreams;

// The path of an outgoing message: it is hashed and recorded, waits at the disk gate if that is closed, goes through
// the codec if there is one, and is handed to the runtime's transport.
class MessageSender final : public internal::DatagramApi {
 public:
  MessageSender(HandlerContext& context, NodeStreams& streams, const ConnectionRules& rules)
      : context_(context), streams_(streams), rules_(rules) {}

  void Send(const Caller& to, internal::Payload message) override;
  // Throws MessageTooLarge if its padding takes the message over the limit. The API has checked its own bytes.
  void RequireRoomForPadding(const Caller& to, internal::Payload message) const;
  // Records a message that is already in the node's hash, and holds it at the disk gate or transmits it.
  void HoldOrTransmit(const Caller& to, internal::Payload message);
  // Transmits a message that has waited at the disk gate.
  void Release(const Caller& to, internal::Payload message);
  // Transmits a datagram that the codec has made.
  void TransmitEncoded(Address to, std::string_view datagram);

  // The usual path of a datagram, for an engine to inline. If MaySendPlainly(), NotePlainSend() does everything that
  // Send() does except for calling Transmit(), and returns the count to pass to that.
  static bool MaySendPlainly(const HandlerContext& context, internal::Payload message) {
    const NodeState& state = context.state();
    return state.running && !state.gated && !state.watched && context.is_plain() &&
           message.size <= digest::kLongestMixedByWord;
  }
  static uint64_t NotePlainSend(HandlerContext& context, const Caller& to, internal::Payload message) {
    NodeState& state = context.state();
    state.hash = digest::Mix(state.hash, digest::Step::kSend, to, message);
    context.counters.CountMessage();
    return ++state.sent;
  }

 private:
  void Transmit(Output::Kind kind, const Caller& to, internal::Payload message);
  [[gnu::noinline]] void Encode(const Caller& to, internal::Payload message);

  HandlerContext& context_;
  NodeStreams& streams_;
  ConnectionRules rules_;
};

}  // namespace manyways
