#pragma once

#include <cstdint>
#include <cstring>
#include <optional>
#include <string>

#include "runtime_sim/events/outbox.h"
#include "runtime_sim/node/node_cursor.h"
#include "runtime_sim/node/packet_faults.h"

namespace manyways {

// Writes a departure to `place`: the event of a datagram that leaves at `time`, and has not been routed yet, so that
// its `node` is still the receiver's member number. It takes Event::kMostBytes at most.
inline Event& WriteDeparture(uint32_t from, const Caller& to, uint64_t count, internal::Payload payload, Time time,
                             char* place) {
  Event& event = *new (place) Event{.time = time,
                                    .node = to.address.member(),
                                    .from = from,
                                    .count = count,
                                    .type = payload.type,
                                    .size = static_cast<uint16_t>(payload.size),
                                    .kind = Event::Kind::kMessage,
                                    .delivery = to.delivery};
  std::memcpy(place + sizeof(Event) + internal::PaddedSize(payload.size), &to.call, sizeof to.call);
  CopyWords(place + sizeof(Event), payload.bytes, payload.size);
  return event;
}

// Takes a datagram through the three stages of its way: Leave() for the sender's faults and uplink, Route() for the
// network and the choice of a rank, and Enter() for the receiver's NAT and downlink.
class DatagramRouter {
 public:
  DatagramRouter(const EngineSetup& setup, const NodeCursor& cursor, PacketFaults& packet_faults);

  // Call it when the fault plan has grown.
  void NoteFaultPlan() { has_obstacles_ = has_links_ || !cursor_.tables().fault_plan.empty(); }
  bool has_links() const { return has_links_; }
  // Whether Leave() would return true and do nothing else.
  bool HasClearWay(const Caller& to) const { return !has_obstacles_ && members_.contains(to); }

  // Returns true if the running node's datagram is now to be routed. `time` moves on to when it leaves the uplink.
  bool Leave(const Caller& to, uint64_t count, internal::Payload payload, Time& time) {
    if (!members_.contains(to)) [[unlikely]] {
      CountDrop(cursor_.clock(), Drop::kUnroutable);
      return false;
    }
    return !(has_obstacles_ || cursor_.state().watched) || Upload(to, count, payload, time);
  }

  // Takes a departure across the network. Returns true if that makes it an event for this rank's queue. Otherwise it is
  // lost, arrives after the horizon, or is in the outbox().
  bool Route(Event& event) { return Route(event, network_.Delay(event.from, event.node, event.count)); }
  bool Route(Event& event, Duration delay) {
    if (delay > horizon_ - event.time) [[unlikely]] {
      if (delay == Network::kLost) CountDrop(event.time, Drop::kLost);
      return false;
    }
    event.time += delay;
    return partition_.ranks() == 1 || KeepOrExport(event);
  }

  // Queues a FaultStep at another member, whose number is the event's `node`. It gets there as soon as a datagram that
  // leaves at the event's time could. If it came sooner, the thread or rank that runs that member could already be past
  // its time.
  void Notify(Event event);

  // Requires has_links(). Returns true if the node gets the message now. One that must wait is queued again.
  [[gnu::noinline]] bool Enter(const Event& event, const char* body);
  // A new life has a new socket, to which no mapping of the NAT leads.
  void ResetNat();

  const Network& network() const { return network_; }
  const Partition& partition() const { return partition_; }
  Outbox& outbox() { return outbox_; }
  // Under the flow model, the departures that the engine has yet to take, end to end.
  std::string& transfers() { return transfers_; }

 private:
  void CountDrop(Time time, Drop cause, uint32_t packets = 1) {
    cursor_.runtime().context().counters.CountDrop(time, cause, packets);
  }
  // Returns when the downlink has passed the datagram, if it has room for any of it. It may shorten a train.
  std::optional<Time> Download(Event& event, const char* body);
  bool KeepOrExport(Event& event);
  [[gnu::noinline]] bool Upload(const Caller& to, uint64_t count, internal::Payload payload, Time& time);

  MemberRange members_;
  bool has_links_;
  bool has_obstacles_ = false;  // Links or faults.
  Time horizon_;
  Partition partition_;
  const Network& network_;
  const NodeCursor& cursor_;
  PacketFaults& packet_faults_;
  Outbox outbox_;
  std::string transfers_;
};

}  // namespace manyways
