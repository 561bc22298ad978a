#include "runtime_sim/devices/simulated_connections.h"

#include <algorithm>
#include <utility>

#include "api/hash.h"

namespace manyways {

bool SimulatedConnections::HasRoom(Address peer, uint64_t held_bytes) {
  const auto found = peers_.find(peer);
  const bool connected = found != peers_.end() && found->second.outflow;
  if (!rules_.IsFull(held_bytes + (connected ? found->second.outflow->queued_bytes() : 0))) return true;
  peers_[peer].awaits_room = true;
  return false;
}

void SimulatedConnections::Send(Port& port, const Caller& to, bool routable, uint64_t count,
                                internal::Payload message) {
  Peer& peer = peers_[to];
  if (peer.is_doomed) return;
  peer.routable = routable;
  if (!peer.outflow) peer.outflow.emplace(++names_, std::max(port.Now(), peer.backoff.next_attempt()), rules_.timeout);
  peer.outflow->Add(to, count, message, port.Now());
  Advance(port, to, peer);
}

void SimulatedConnections::BreakSoon(Port& port, Address peer) {
  Peer& state = peers_[peer];
  if (!state.outflow) state.outflow.emplace(++names_, Time::max() - rules_.timeout, rules_.timeout);
  state.is_doomed = true;
  port.WakeAt(state.wake_at = port.Now(), peer);
}

void SimulatedConnections::BreakIfDoomed(Port& port, Address peer) {
  if (Peer& state = peers_[peer]; state.is_doomed) Break(port, peer, state);
}

void SimulatedConnections::Cut(Port& port, const Filter& outgoing, const Filter& incoming) {
  for (const auto& [address, peer] : peers_) {
    if (peer.outflow && outgoing(address)) BreakSoon(port, address);
  }
  std::erase_if(inflows_, [&](const auto& entry) {
    if (!incoming(entry.first)) return false;
    Emit(port, entry.first, {.kind = Segment::Kind::kReset, .sender_name = entry.second.sender_name()});
    return true;
  });
}

void SimulatedConnections::Take(Port& port, Address from, internal::Payload datagram, bool is_up) {
  const Segment segment = Segment::Of(datagram);
  if (segment.kind == Segment::Kind::kAcknowledgement || segment.kind == Segment::Kind::kReset) {
    TakeFromReceiver(port, from, segment);
  } else {
    TakeFromSender(port, from, segment, Segment::BytesOf(datagram), is_up);
  }
}

void SimulatedConnections::TakeFromSender(Port& port, Address from, const Segment& segment, std::string_view bytes,
                                          bool is_up) {
  auto inflow = inflows_.find(from);
  const uint64_t current = inflow == inflows_.end() ? 0 : inflow->second.sender_name();
  if (segment.kind == Segment::Kind::kClose) {
    if (segment.sender_name == current) inflows_.erase(inflow);
    return;
  }
  const bool opens = segment.kind == Segment::Kind::kOpen;
  if (opens && is_up && segment.sender_name > current) {
    inflow = inflows_.insert_or_assign(from, Inflow(segment.sender_name, ++names_)).first;
  } else if (segment.sender_name != current || (!opens && segment.receiver_name != inflow->second.name())) {
    return Emit(port, from, {.kind = Segment::Kind::kReset, .sender_name = segment.sender_name});
  }
  const auto deliver = [&](const Segment& last, std::string_view message) {
    const internal::PayloadCopy copy(last.type, message);
    port.DeliverMessage({{from, last.delivery, true, last.call}, 0, last.count, copy.payload()});
  };
  Emit(port, from, inflow->second.Take(segment, bytes, deliver));
}

void SimulatedConnections::TakeFromReceiver(Port& port, Address from, const Segment& segment) {
  const auto found = peers_.find(from);
  if (found == peers_.end() || !found->second.outflow || found->second.outflow->name() != segment.sender_name) return;
  Peer& peer = found->second;
  if (segment.kind == Segment::Kind::kReset) return Break(port, from, peer);
  peer.backoff.NoteConnected(port.Now());
  peer.outflow->Acknowledge(segment, port.Now());
  Advance(port, from, peer);
  if (rules_.HasDrained(peer.outflow->queued_bytes()) && std::exchange(peer.awaits_room, false)) port.DeliverRoom(from);
}

void SimulatedConnections::Wake(Port& port, Address peer) {
  const auto found = peers_.find(peer);
  if (found == peers_.end() || found->second.wake_at != port.Now()) return;
  Peer& state = found->second;
  state.wake_at = Time::max();
  if (!state.outflow) return;
  const bool refused = state.is_doomed || (!state.routable && state.outflow->NextDue() <= port.Now());
  if (!refused && !state.outflow->HasTimedOut(port.Now())) return Advance(port, peer, state);
  if (state.routable) Emit(port, peer, {.kind = Segment::Kind::kClose, .sender_name = state.outflow->name()});
  Break(port, peer, state);
}

void SimulatedConnections::EndLife(Port& port) {
  for (const auto& [address, peer] : std::exchange(peers_, {})) {
    if (peer.outflow && peer.routable)
      Emit(port, address, {.kind = Segment::Kind::kClose, .sender_name = peer.outflow->name()});
  }
  for (const auto& [address, inflow] : std::exchange(inflows_, {})) {
    Emit(port, address, {.kind = Segment::Kind::kReset, .sender_name = inflow.sender_name()});
  }
}

void SimulatedConnections::Advance(Port& port, Address address, Peer& peer) {
  const auto emit = [&](const Segment& segment, std::string_view bytes) { Emit(port, address, segment, bytes); };
  if (peer.routable) peer.outflow->Advance(port.Now(), std::ref(emit));
  // A wake-up that comes too early costs less than rescheduling the wake-up at every acknowledgement.
  const Time due = std::max(peer.outflow->NextDue(), port.Now());
  if (due < peer.wake_at) port.WakeAt(peer.wake_at = due, address);
}

void SimulatedConnections::Break(Port& port, Address address, Peer& peer) {
  peer.is_doomed = true;
  if (port.PostponeBreak(address)) return;
  peer.backoff.NoteBroken(port.Now(), rules_, Hash(key_, peer.outflow->name()));
  peer.outflow.reset();
  peer.awaits_room = false;
  peer.is_doomed = false;
  port.DeliverBroken(address);
}

void SimulatedConnections::Emit(Port& port, Address to, const Segment& segment, std::string_view bytes) {
  port.SendSegment(to, kSegmentBit | ++segments_, SegmentDatagram(segment, bytes).payload());
}

}  // namespace manyways
