#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "runtime_core/node/connection_rules.h"
#include "runtime_core/node/ports.h"
#include "runtime_sim/devices/segment_port.h"
#include "runtime_sim/tcp/inflow.h"
#include "runtime_sim/tcp/outflow.h"

namespace manyways {

// One member's connections, over all its lives. They run on the simulated network's datagrams, so they are subject to
// its delays, losses, bandwidth and NATs. Only this member's own events touch their state.
class SimulatedConnections {
 public:
  // The interface to the runtime that is currently running the member. The three Deliver functions run the node's
  // handlers, which may call Send().
  class Port : public SegmentPort {
   public:
    // Schedules a call of Wake(peer) at `time`.
    virtual void WakeAt(Time time, Address peer) = 0;
    // Returns true if the node cannot be notified of a break now. The runtime then calls BreakIfDoomed(peer) once the
    // node can be.
    virtual bool PostponeBreak(Address peer) = 0;
    // Whether the node takes inputs now, and so reads what arrives.
    virtual bool IsReading() const = 0;
    // Asks for a call of Read(peer) once the node has taken the inputs that wait now.
    virtual void ReadLater(Address peer) = 0;
    virtual void DeliverMessage(const Arrival& arrival) = 0;
    virtual void DeliverBroken(Address peer) = 0;
    virtual void DeliverRoom(Address peer) = 0;

   protected:
    ~Port() = default;
  };

  // `key` is the member's own random key, which determines the jitter of the reconnection backoff.
  SimulatedConnections(const ConnectionRules& rules, uint64_t key) : rules_(rules), key_(key) {}

  bool HasRoom(Address peer, uint64_t held_bytes);
  // Asks for DeliverRoom(peer) once the queue has drained, as if HasRoom() had returned false.
  void AwaitRoom(Address peer) { peers_[peer].awaits_room = true; }
  // Queues a message. If the peer is not `routable`, the connection breaks without a segment being sent.
  void Send(Port& port, const Caller& to, bool routable, uint64_t count, internal::Payload message, uint64_t padding);
  // Breaks the connection once the running handler has returned. Messages sent to `peer` until then are dropped.
  void BreakSoon(Port& port, Address peer);

  void BreakIfDoomed(Port& port, Address peer);
  // Cut() breaks the outgoing connections to the peers that `outgoing` accepts, and the incoming connections from the
  // peers that `incoming` accepts.
  using Filter = std::function<bool(Address peer)>;
  void Cut(Port& port, const Filter& outgoing, const Filter& incoming);

  void Take(Port& port, Address from, internal::Payload datagram, bool is_up);
  void Wake(Port& port, Address peer);
  void Read(Port& port, Address peer);
  // Closes all connections, as an operating system does for a process that died.
  void EndLife(Port& port);

 private:
  struct Peer {
    std::optional<Outflow> outflow;
    Backoff backoff;
    Time wake_at = Time::max();
    bool routable = true;
    bool awaits_room = false;
    bool is_doomed = false;
    bool may_be_joined = false;  // Whether the peer may still begin to send on the connection of this outflow.
  };
  struct Source {
    Inflow inflow;
    bool may_be_joined;
    bool awaits_read = false;
    Time wake_at = Time::max();
    std::string message = {};  // What has arrived of the next one.
  };

  void Connect(Port& port, Address address, Peer& peer);
  // Returns whether the peer may now send on the connection that this member has opened under that name.
  bool Admit(Address from, uint64_t own_name);
  void TakeFromSender(Port& port, Address from, const Segment& segment, std::string_view bytes, bool is_up);
  static void WakeForAcknowledgement(Port& port, Address peer, Source& source);
  void TakeFromReceiver(Port& port, Address from, const Segment& segment, std::string_view bytes);
  static void Advance(Port& port, Address address, Peer& peer);
  void Break(Port& port, Address address, Peer& peer);

  ConnectionRules rules_;
  uint64_t key_;
  uint64_t names_ = 0;
  std::map<Address, Peer> peers_;
  std::map<Address, Source> sources_;
};

}  // namespace manyways
