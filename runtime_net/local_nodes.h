#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "api/address.h"
#include "api/time.h"
#include "runtime_core/observing/drop.h"
#include "runtime_net/wire/envelope.h"
#include "runtime_net/wire/refusal.h"

namespace manyways {

class StreamInputs;
struct NodeState;

// The interface through which the socket code reaches a process's nodes. A node is identified by its index in the
// process.
class LocalNodes {
 public:
  // A turn is the work of one callback from the driver, and these two calls surround it. BeginTurn() reads the clock
  // and runs whatever is due, and returns false once the run has stopped. EndTurn() may destroy its caller.
  virtual bool BeginTurn() = 0;
  virtual void EndTurn() = 0;

  virtual Time Now() const = 0;
  virtual bool IsUp(uint32_t index) const = 0;

  // Each of these four runs a handler of the node.
  virtual void DeliverMessage(uint32_t index, Address from, bool reliable, const Envelope& envelope,
                              std::string_view message) = 0;
  virtual void DeliverBroken(uint32_t index, Address peer) = 0;
  virtual void DeliverRoom(uint32_t index, Address peer) = 0;
  // Lets `input` give the node one input of a byte stream.
  virtual void DeliverToStream(uint32_t index, const std::function<void(StreamInputs&, NodeState&)>& input) = 0;

  // Reports a connection that claims to be a member's, and comes from another address than the member has.
  virtual void NoteStrayConnection(uint32_t member, const Endpoint& from) = 0;
  virtual void NoteDrop(Drop cause) = 0;
  // Counts a refusal, and logs it unless a similar one was logged recently. `what` is a phrase such as "a datagram
  // from".
  virtual void NoteRefusal(std::string_view what, const Endpoint& peer, const Refusal& refusal) = 0;

 protected:
  ~LocalNodes() = default;
};

}  // namespace manyways
