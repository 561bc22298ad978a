#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "runtime_sim/events/event.h"
#include "runtime_sim/network/fair_share.h"
#include "runtime_sim/node/engine_setup.h"
#include "runtime_sim/node/wire_load.h"

namespace manyways {

// The flow model: each datagram is a transfer over its sender's uplink, the links of its route and its receiver's
// downlink. The datagram's propagation delay begins when its last bit has been transferred. The segments from one
// node to another take turns, so that a connection is one flow however many of them it has in flight.
//
// A transfer's end depends on every earlier send, so the model needs all nodes in one process. But the end of a
// transfer cannot affect a node for a whole window, so the nodes still run a window at a time, on any threads.
class FlowNetwork {
 public:
  struct Listener {
    // Called with a departure event (see WriteDeparture()) whose time has been set to the end of its transfer.
    std::function<void(Event& event)> on_end;
    // Called when a datagram is dropped because its sender has too many bytes in flight.
    std::function<void(uint32_t packets)> on_drop;
  };

  // What `setup` refers to must outlive this object. No transfer ends after its horizon.
  FlowNetwork(const EngineSetup& setup, uint32_t members, Listener listener);

  // Starts a transfer for each departure in `events`, which holds them back to back in any order. No departure may be
  // earlier than the time of a previous call.
  void Start(std::string_view events);
  void EndThrough(Time last);
  // Time::max() if no transfer will end.
  Time next_end() const { return next_end_; }

 private:
  using Carried = std::vector<uint64_t>;  // A copy of an event, in 64-bit words.

  static Event& EventIn(Carried& carried) { return *reinterpret_cast<Event*>(carried.data()); }
  void Start(const Event& event);
  void Transfer(Carried carried, Time now);
  void NoteNextEnd();
  WireLoad LoadOf(const Event& event) const {
    return {protocol_, network_.access(), event.count, {event.body(), event.size, event.type}};
  }

  const internal::ProtocolSpec& protocol_;
  const Network& network_;
  uint32_t members_;
  Time horizon_;
  Listener listener_;
  // The channels are each member's uplink and downlink, followed by the graph's channels.
  FairShare channels_;
  std::vector<Carried> carried_;     // By flow.
  std::vector<uint64_t> under_way_;  // By sender: the bytes in flight.
  // For each sender and receiver that have a segment in transfer, those that wait behind it.
  std::map<std::pair<uint32_t, uint32_t>, std::deque<Carried>> waiting_;
  Time next_end_ = Time::max();
};

}  // namespace manyways
