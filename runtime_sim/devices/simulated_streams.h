#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <tuple>

#include "api/ids.h"
#include "runtime_sim/devices/segment_port.h"
#include "runtime_sim/devices/simulated_socket.h"

namespace manyways {

// One member's byte streams and listening ports, over all its lives. Like its SimulatedConnections, they run on the
// simulated network's datagrams, and only this member's own events touch their state.
class SimulatedStreams {
 public:
  // A stream, as its node is to know it.
  struct Identity {
    StreamId id;  // None while a stream waits to be accepted.
    Address peer;
    uint16_t port;  // The one that was dialed.
    bool dials;
    uint64_t dialers_name;
    uint64_t opening_count;  // The count of the dialing node's StreamConnect.
  };

  // The interface to the runtime that is currently running the member.
  class Port : public SegmentPort {
   public:
    // Schedules a call of Wake(name) at `time`.
    virtual void WakeAt(Time time, uint64_t name) = 0;
    // Returns true if the node cannot take an input now. The runtime then calls Resume(name) once it can.
    virtual bool Postpone(uint64_t name) = 0;
    virtual StreamId NextId() = 0;
    // Runs a handler of the node.
    virtual void Deliver(const Identity& stream, const StreamNews& news) = 0;

   protected:
    ~Port() = default;
  };

  // `key` is the member's own random key, which determines where bytes are cut, and how a crash ends each stream.
  SimulatedStreams(const StreamRules& rules, uint64_t key) : rules_(rules), random_(key) {}
  SimulatedStreams(const SimulatedStreams&) = delete;
  SimulatedStreams& operator=(const SimulatedStreams&) = delete;

  void Listen(uint16_t port) { ports_.insert(port); }
  void StopListening(uint16_t port) { ports_.erase(port); }
  // Begins to connect. With a `failure`, the stream fails in that way instead, and no segment is sent.
  void Connect(Port& port, StreamId id, Address to, uint16_t remote_port, uint64_t count,
               std::optional<StreamStatus> failure);
  // Lets `change` act on the socket of one of the node's streams, unless that stream is over.
  void Change(Port& port, StreamId id, const std::function<void(SimulatedSocket& socket)>& change);
  void Reset(Port& port, StreamId id);

  void Take(Port& port, Address from, internal::Payload datagram);
  // Each of these two gives the node one input at most.
  void Wake(Port& port, uint64_t name);
  void Resume(Port& port, uint64_t name);
  // Resets the streams with the peers that `filter` accepts.
  void Cut(Port& port, const std::function<bool(Address peer)>& filter);
  // Closes all streams and ports, as an operating system does for a process that died.
  void EndLife(Port& port);

 private:
  struct Entry {
    Identity identity;
    SimulatedSocket socket;
    Time wake_at = Time::max();
    Time news_at = Time::max();
    bool is_postponed = false;
  };
  using Entries = std::map<uint64_t, Entry>;  // By this end's name.
  // What a segment says about its stream: the peer, whether this end has dialed, and the dialer's name.
  using Key = std::tuple<Address, bool, uint64_t>;

  static Key KeyOf(const Identity& stream) { return {stream.peer, stream.dials, stream.dialers_name}; }
  Entries::iterator Add(Port& port, const Identity& identity);
  static EmitSegment Emitter(Port& port, const Identity& stream);
  // Sends what is due, and schedules the next wake-up.
  void Settle(Port& port, Entries::iterator entry);
  void Tell(Port& port, Entries::iterator entry);
  void Release(Entry& entry);

  StreamRules rules_;
  RandomStream random_;
  uint64_t names_ = 0;
  std::set<uint16_t> ports_;
  Entries entries_;
  std::map<Key, uint64_t> names_by_key_;
  std::map<StreamId, uint64_t> names_by_id_;  // The streams that count as open.
};

}  // namespace manyways
