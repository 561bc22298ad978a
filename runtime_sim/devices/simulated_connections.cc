#include "runtime_sim/devices/simulated_connections.h"

#include <algorithm>
#include <utility>

#include "api/hash.h"

namespace manyways {
namespace {

// On sockets, the two ends exchange hellos of this size before any message.
constexpr uint64_t kHelloBytes = 48;

EmitSegment EmitterTo(SegmentPort& port, Address peer) {
  return
      [&port, peer](const Segment& segment, std::string_view bytes) { return port.SendSegment(peer, segment, bytes); };
}

void SendEnd(SegmentPort& port, Address peer, Segment::Kind kind, uint64_t sender_name) {
  port.SendSegment(peer, {.kind = kind, .sender_name = sender_name}, {});
}

}  // namespace

bool SimulatedConnections::HasRoom(Address peer, uint64_t held_bytes) {
  const auto found = peers_.find(peer);
  const bool connected = found != peers_.end() && found->second.outflow;
  if (!rules_.IsFull(held_bytes + (connected ? found->second.outflow->queued_bytes() : 0))) return true;
  peers_[peer].awaits_room = true;
  return false;
}

void SimulatedConnections::Send(Port& port, const Caller& to, bool routable, uint64_t count, internal::Payload message,
                                uint64_t padding) {
  Peer& peer = peers_[to];
  if (peer.is_doomed) return;
  peer.routable = routable;
  if (!peer.outflow) Connect(port, to, peer);
  const Segment header{
      .delivery = to.delivery, .ends_message = true, .type = message.type, .count = count, .call = to.call};
  peer.outflow->Add(
      {header, std::string(message.view()), ConnectionRules::kBytesAroundMessage + padding, port.ReadyAt()});
  Advance(port, to, peer);
}

// As on sockets, a node sends on the connection that its peer has opened, if there is one.
void SimulatedConnections::Connect(Port& port, Address address, Peer& peer) {
  const auto source = sources_.find(address);
  peer.may_be_joined = source == sources_.end() || !std::exchange(source->second.may_be_joined, false);
  if (peer.may_be_joined) {
    peer.outflow.emplace(++names_, std::max(port.ReadyAt(), peer.backoff.next_attempt()), rules_.timeout)
        .Greet(kHelloBytes);
  } else {
    peer.outflow.emplace(++names_, port.ReadyAt(), rules_.timeout).Join(source->second.inflow.sender_name());
  }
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
  std::erase_if(sources_, [&](const auto& entry) {
    if (!incoming(entry.first)) return false;
    SendEnd(port, entry.first, Segment::Kind::kReset, entry.second.inflow.sender_name());
    return true;
  });
}

void SimulatedConnections::Take(Port& port, Address from, internal::Payload datagram, bool is_up) {
  const Segment segment = Segment::Of(datagram);
  if (segment.kind == Segment::Kind::kAcknowledgement || segment.kind == Segment::Kind::kReset) {
    TakeFromReceiver(port, from, segment, Segment::BytesOf(datagram));
  } else {
    TakeFromSender(port, from, segment, Segment::BytesOf(datagram), is_up);
  }
}

void SimulatedConnections::TakeFromSender(Port& port, Address from, const Segment& segment, std::string_view bytes,
                                          bool is_up) {
  auto found = sources_.find(from);
  const uint64_t current = found == sources_.end() ? 0 : found->second.inflow.sender_name();
  if (segment.kind == Segment::Kind::kClose) {
    if (segment.sender_name == current) sources_.erase(found);
    return;
  }
  const bool opens = segment.kind == Segment::Kind::kOpen;
  if (is_up && segment.sender_name > current && (opens || Admit(from, segment.receiver_name))) {
    const Inflow inflow(segment.sender_name, opens ? ++names_ : segment.receiver_name);
    found = sources_.insert_or_assign(from, Source{inflow, opens}).first;
  } else if (segment.sender_name != current || (!opens && segment.receiver_name != found->second.inflow.name())) {
    return SendEnd(port, from, Segment::Kind::kReset, segment.sender_name);
  }
  Source& source = found->second;
  const auto deliver = [&](const Segment& part, std::string_view its_bytes) {
    if (!part.ends_message) return static_cast<void>(source.message += its_bytes);
    const internal::PayloadCopy copy(part.type, source.message.empty() ? its_bytes : source.message += its_bytes);
    std::string().swap(source.message);
    port.DeliverMessage({{from, part.delivery, true, part.call}, 0, part.count, copy.payload()});
  };
  source.inflow.Take(segment, bytes, port.IsReading(), port.Now(), std::ref(deliver), EmitterTo(port, from));
  WakeForAcknowledgement(port, from, source);
  if (source.inflow.unread_bytes() > 0 && !std::exchange(source.awaits_read, true)) port.ReadLater(from);
}

void SimulatedConnections::WakeForAcknowledgement(Port& port, Address peer, Source& source) {
  if (source.inflow.NextDue() < source.wake_at) port.WakeAt(source.wake_at = source.inflow.NextDue(), peer);
}

bool SimulatedConnections::Admit(Address from, uint64_t own_name) {
  const auto peer = peers_.find(from);
  return peer != peers_.end() && peer->second.outflow && peer->second.outflow->name() == own_name &&
         std::exchange(peer->second.may_be_joined, false);
}

void SimulatedConnections::Read(Port& port, Address peer) {
  const auto found = sources_.find(peer);
  if (found == sources_.end()) return;
  found->second.awaits_read = false;
  found->second.inflow.NoteRead(found->second.inflow.unread_bytes(), EmitterTo(port, peer));
}

void SimulatedConnections::TakeFromReceiver(Port& port, Address from, const Segment& segment, std::string_view bytes) {
  const auto found = peers_.find(from);
  if (found == peers_.end() || !found->second.outflow || found->second.outflow->name() != segment.sender_name) return;
  Peer& peer = found->second;
  if (segment.kind == Segment::Kind::kReset) return Break(port, from, peer);
  peer.backoff.NoteConnected(port.Now());
  peer.outflow->Acknowledge(segment, bytes, port.Now());
  Advance(port, from, peer);
  if (rules_.HasDrained(peer.outflow->queued_bytes()) && std::exchange(peer.awaits_room, false)) port.DeliverRoom(from);
}

void SimulatedConnections::Wake(Port& port, Address peer) {
  if (const auto source = sources_.find(peer); source != sources_.end() && source->second.wake_at == port.Now()) {
    source->second.wake_at = Time::max();
    source->second.inflow.Advance(port.Now(), EmitterTo(port, peer));
    WakeForAcknowledgement(port, peer, source->second);
  }
  const auto found = peers_.find(peer);
  if (found == peers_.end() || found->second.wake_at != port.Now()) return;
  Peer& state = found->second;
  state.wake_at = Time::max();
  if (!state.outflow) return;
  const bool refused = state.is_doomed || (!state.routable && state.outflow->NextDue() <= port.Now());
  if (!refused && !state.outflow->HasTimedOut(port.Now())) return Advance(port, peer, state);
  if (state.routable) SendEnd(port, peer, Segment::Kind::kClose, state.outflow->name());
  Break(port, peer, state);
}

void SimulatedConnections::EndLife(Port& port) {
  for (const auto& [address, peer] : std::exchange(peers_, {})) {
    if (peer.outflow && peer.routable) SendEnd(port, address, Segment::Kind::kClose, peer.outflow->name());
  }
  for (const auto& [address, source] : std::exchange(sources_, {})) {
    SendEnd(port, address, Segment::Kind::kReset, source.inflow.sender_name());
  }
}

void SimulatedConnections::Advance(Port& port, Address address, Peer& peer) {
  if (peer.routable) peer.outflow->Advance(port.Now(), EmitterTo(port, address));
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

}  // namespace manyways
