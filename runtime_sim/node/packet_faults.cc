#include "runtime_sim/node/packet_faults.h"

#include <algorithm>
#include <utility>

#include "runtime_sim/devices/segment.h"

namespace manyways {
namespace {

// A node holds no more datagrams than this, and loses the rest.
constexpr size_t kMostHeld = 65'536;

bool IsLostToMove(const KnownMoves& moves, config::Fault::Direction direction, Address other_end, uint64_t count) {
  return direction == config::Fault::OUTGOING ? !moves.IsKnownTo(other_end.member())
                                              : !moves.Arrives(other_end.member(), count);
}

std::optional<ActiveFaults::Carried> MessageIn(uint64_t count, internal::Payload datagram) {
  if ((count & SimulatedConnections::kSegmentBit) == 0) return {{datagram.type, count, false}};
  const Segment segment = Segment::Of(datagram);
  if (count >= SimulatedStreams::kSegmentBits || segment.kind != Segment::Kind::kData) return std::nullopt;
  return {{segment.type, segment.count, true}};
}

}  // namespace

bool PacketFaults::Pass(config::Fault::Direction direction, const Caller& other_end, uint64_t count,
                        internal::Payload payload) {
  NodeFaultState& faults = cursor_.faults();
  if (IsLostToMove(faults.moves, direction, other_end.address, count)) {
    cursor_.runtime().context().CountDrop(Drop::kLost);
    return false;
  }
  if (!faults.active.AffectsDatagrams() || is_releasing_) return true;
  const ActiveFaults::Passage passage =
      faults.active.Pass(direction, other_end.address.member(), count, MessageIn(count, payload));
  if (passage.is_lost || (!passage.held_by.empty() && faults.held_packets.size() >= kMostHeld)) {
    cursor_.runtime().context().CountDrop(Drop::kLost);
    return false;
  }
  const auto copy = [&] {
    return DelayedPacket{direction == config::Fault::OUTGOING, other_end, count, {payload.type, payload.view()}};
  };
  if (!passage.held_by.empty()) {
    faults.held_packets.emplace_back(passage.held_by, copy());
    return false;
  }
  if (passage.lag > 0s) Delay(copy(), passage.lag);
  if (passage.repeat_after) Delay(copy(), passage.lag + *passage.repeat_after);
  return passage.lag == 0s;
}

void PacketFaults::Delay(DelayedPacket packet, Duration lag) {
  if (lag > cursor_.horizon() - cursor_.clock()) return;
  cursor_.faults().delayed_packets.emplace(cursor_.clock() + lag, std::move(packet));
  cursor_.QueueFaultStep(cursor_.clock() + lag, FaultStep::kRelease);
}

void PacketFaults::FreeHeld() {
  NodeFaultState& faults = cursor_.faults();
  if (faults.held_packets.empty()) return;
  for (auto& [holds, packet] : std::exchange(faults.held_packets, {})) {
    if (std::ranges::any_of(holds, [&](const Fault* hold) { return faults.active.IsInForce(*hold); })) {
      faults.held_packets.emplace_back(std::move(holds), std::move(packet));
    } else {
      Delay(std::move(packet), 0s);
    }
  }
}

std::optional<DelayedPacket> PacketFaults::Release() {
  NodeFaultState& faults = cursor_.faults();
  CHECK(!faults.delayed_packets.empty()) << "a packet was released twice";
  DelayedPacket packet = std::move(faults.delayed_packets.extract(faults.delayed_packets.begin()).mapped());
  HandlerContext& context = cursor_.runtime().context();
  // An outgoing packet has left the node already, so only an incoming one meets a partition that has begun meanwhile.
  const auto direction = packet.is_outgoing ? config::Fault::OUTGOING : config::Fault::INCOMING;
  const uint32_t peer = packet.other_end.address.member();
  if ((!packet.is_outgoing && faults.active.Pass(direction, peer, packet.count, std::nullopt).is_lost) ||
      IsLostToMove(faults.moves, direction, packet.other_end.address, packet.count)) {
    context.CountDrop(Drop::kLost);
    return std::nullopt;
  }
  if (!packet.is_outgoing) return packet;
  is_releasing_ = true;
  context.ports.datagrams.Transmit(packet.other_end, packet.count, packet.payload.payload());
  is_releasing_ = false;
  return std::nullopt;
}

}  // namespace manyways
