#include "runtime_sim/node/datagram_router.h"

#include <algorithm>
#include <array>

#include "runtime_sim/node/wire_load.h"

namespace manyways {

DatagramRouter::DatagramRouter(const EngineSetup& setup, const NodeCursor& cursor, PacketFaults& packet_faults)
    : members_(setup.roster.members),
      has_links_(setup.network.access().matters()),
      horizon_(setup.horizon),
      partition_(setup.partition),
      network_(setup.network),
      cursor_(cursor),
      packet_faults_(packet_faults),
      outbox_{.lanes = std::vector<Outbox::Lane>(partition_.ranks())} {
  NoteFaultPlan();
}

bool DatagramRouter::Upload(const Caller& to, uint64_t count, internal::Payload payload, Time& time) {
  const NodeState& state = cursor_.state();
  if (state.watched && !packet_faults_.Pass(config::Fault::OUTGOING, to, count, payload)) return false;
  if (!has_links_) return true;
  const Access& access = network_.access();
  const Time now = cursor_.clock();
  MemberTables& tables = cursor_.tables();
  if (!tables.links.empty()) {
    const WireLoad load(cursor_.runtime().context().protocol(), access, count, payload);
    const std::optional<Time> done = tables.links[cursor_.index()].up.Pass(load.bytes, now);
    if (!done) {
      CountDrop(now, Drop::kQueueFull, load.packets);
      return false;
    }
    time = *done;
  }
  if (!tables.nats.empty()) {
    tables.nats[cursor_.index()].Open(to.address.member(), now, std::min(time, horizon_) + access.nat_timeout);
  }
  if (!access.flows) return true;
  alignas(Event) std::array<char, Event::kMostBytes> place;
  transfers_.append(place.data(), WriteDeparture(state.member, to, count, payload, now, place.data()).bytes());
  return false;
}

bool DatagramRouter::Enter(const Event& event, const char* body) {
  if (event.kind == Event::Kind::kDownloaded || !cursor_.state().running) return true;
  MemberTables& tables = cursor_.tables();
  if (!tables.nats.empty() && !tables.nats[event.node].IsOpen(event.from, event.time)) {
    tables.nats[event.node].Tidy(event.time);
    CountDrop(event.time, Drop::kBehindNat);
    return false;
  }
  if (tables.links.empty()) return true;
  Event later = event;
  const std::optional<Time> done = Download(later, body);
  if (done == event.time) return true;
  if (!done) return false;
  later.time = *done;
  later.kind = Event::Kind::kDownloaded;
  cursor_.Queue(later, body);
  return false;
}

std::optional<Time> DatagramRouter::Download(Event& event, const char* body) {
  LinkQueue& link = cursor_.tables().links[event.node].down;
  const internal::Payload payload{body, event.size, event.type};
  const WireLoad load(cursor_.runtime().context().protocol(), network_.access(), event.count, payload);
  if (load.packets == 1) {
    const std::optional<Time> done = link.Pass(load.bytes, event.time);
    if (!done) CountDrop(event.time, Drop::kQueueFull);
    return done;
  }
  Segment train = Segment::Of(payload);
  const uint32_t packet_bytes = load.bytes / load.packets;
  const uint32_t fitting = link.PacketsThatFit(train.packets, packet_bytes, train.spread, event.time);
  if (fitting < train.packets) {
    CountDrop(event.time, Drop::kQueueFull, train.packets - fitting);
    if (fitting == 0) return std::nullopt;
    train = train.Part(0, event.type = fitting);
  }
  return link.PassTrain(train.wire_bytes(), packet_bytes, train.spread, event.time);
}

void DatagramRouter::Notify(Event event) {
  const Duration way = network_.LeastBetween(std::array{cursor_.state().member}, std::array{event.node});
  if (way != Network::kLost && Route(event, way)) cursor_.Queue(event);
}

void DatagramRouter::ResetNat() {
  if (!cursor_.tables().nats.empty()) cursor_.tables().nats[cursor_.index()].CloseAll();
}

bool DatagramRouter::KeepOrExport(Event& event) {
  const Partition::Seat seat = partition_.SeatOf(event.node);
  event.node = seat.index;
  if (seat.rank == partition_.rank()) return true;
  outbox_.Add(seat.rank, event);
  return false;
}

}  // namespace manyways
