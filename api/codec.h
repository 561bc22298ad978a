#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "api/address.h"
#include "api/caller.h"
#include "api/internal/inbox_contents.h"
#include "api/internal/payload.h"
#include "api/message.h"

namespace manyways {

// What a codec makes of one datagram. Both take effect after Decode() has returned.
class Inbox {
 public:
  explicit Inbox(internal::InboxContents& contents) : contents_(contents) {}

  // Hands a message to the node. A reply needs the `call` that its request was encoded with. A request may have any,
  // and the encoder gets it back with the reply.
  template <typename M>
  void Deliver(const M& message, Delivery delivery = Delivery::kPlain, uint64_t call = 0) {
    const auto encoded = internal::Encode(message);
    contents_.messages.push_back({delivery, call, {encoded.payload().type, encoded.payload().view()}});
  }

  // Sends bytes straight back to the sender, such as an error reply. The node hears nothing of it.
  void Answer(std::string_view datagram) { contents_.answers.emplace_back(datagram); }

 private:
  internal::InboxContents& contents_;
};

// Replaces Manyways' envelope with a wire format of the protocol's own, to speak to existing software. It is used on
// sockets, and in a simulation that sets `network.codec`. A subclass lists the messages that nodes send and has a
// public encoder for each:
//
//   using Messages = MessageList<Ping>;
//   std::string Encode(Address to, const Ping& ping);  // Or a Caller, to tell requests and replies.
//
// Each life of a node has a codec of its own, which may keep state. It runs as a part of that node, and again in
// replay, so it too must take time and randomness from Node.
class Codec {
 public:
  Codec() = default;
  Codec(const Codec&) = delete;
  Codec& operator=(const Codec&) = delete;
  virtual ~Codec() = default;

  // `datagram` may be anything at all. If no message is delivered, it is counted as malformed.
  virtual void Decode(Address from, std::string_view datagram, Inbox& inbox) = 0;
};

}  // namespace manyways
