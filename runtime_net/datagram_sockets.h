#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime_net/agreement.h"
#include "runtime_net/local_nodes.h"
#include "runtime_net/move_checks.h"
#include "runtime_net/net_setup.h"
#include "runtime_net/send_queues.h"
#include "runtime_net/wire/datagram_guard.h"
#include "runtime_net/wire/envelope.h"

namespace manyways {

// The UDP sockets of a process's nodes. A node keeps its socket while it is down.
class DatagramSockets {
 public:
  DatagramSockets(const NetSetup& setup, LocalNodes& nodes);

  // Takes over a node's socket. Call it for each node, in index order.
  void Add(uint32_t index, Descriptor socket);
  // Tells the other hosts that this process has started, and with which cluster file and scenario (see Agreement).
  void GreetHosts();
  // Call it when another cluster file has been put in force.
  void NoteNewFile();
  // Reports that a member has proved its key on a connection from another address than its own.
  void NoteConnection(uint32_t member, const Endpoint& from) { moves_.NoteConnection(member, from, nodes_.Now()); }
  // Call it several times a second. It greets, introduces and checks moves.
  void Advance();
  // Counts the datagrams that are still queued as lost. Call it at the end of the run.
  void GiveUp() { queues_.GiveUp(); }

  // Sends one datagram. If the protocol has a codec, the envelope is omitted.
  void Send(uint32_t index, Address to, const Envelope& envelope, std::string_view message);

 private:
  DatagramGuard::Path PathTo(uint32_t index, Address address, const Endpoint& endpoint) const;
  // Returns the first member of each other host that has an address.
  std::vector<Address> OtherHosts() const;
  void Introduce(uint32_t index, Address to, const Endpoint& endpoint, std::string_view introduction);
  std::optional<Refusal> Take(uint32_t index, const Endpoint& from, std::string_view datagram);
  // Checks the datagram against the key, and takes the runtime's own messages. It sets `message` if one is left.
  std::optional<Refusal> Open(uint32_t index, const Endpoint& from, std::string_view datagram, Address& sender,
                              std::optional<std::string_view>& message);

  NetSetup setup_;
  LocalNodes& nodes_;
  bool uses_codec_;
  SendQueues queues_;
  Agreement agreement_;
  std::optional<DatagramGuard> guard_;
  MoveChecks moves_;
  std::string outgoing_;
  Time greet_at_;
  Time introduce_at_ = Time::max();
};

}  // namespace manyways
