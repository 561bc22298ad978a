#include "runtime_sim/node/packet_faults.h"

#include <algorithm>
#include <utility>

#include "runtime_sim/tcp/segment.h"

namespace manyways {
namespace {

// A node holds no more datagrams than this, and loses the rest.
constexpr size_t kMostHeld = 65'536;

bool IsLostToMove(const KnownMoves& moves, config::Fault::Direction direction, Address other_end, uint64_t count) {
  return direction == config::Fault::OUTGOING ? !moves.IsKnownTo(other_end.member())
                                              : !moves.Arrives(other_end.member(), count);
}

std::optional<ActiveFaults::Carried> MessageIn(uint64_t count, internal::Payload datagram) {
  if ((count & Segment::kSegmentBit) == 0) return {{datagram.type, count, false}};
  const Segment segment = Segment::Of(datagram);
  const bool names_message = segment.kind == Segment::Kind::kData || segment.kind == Segment::Kind::kProbe;
  if ((count & Segment::kStreamBit) != 0 || !names_message || segment.count == 0) return std::nullopt;
  return {{segment.type, segment.count, true}};
}

}  // namespace

bool PacketFaults::Pass(config::Fault::Direction direction, const Caller& other_end, uint64_t count,
                        internal::Payload payload) {
  NodeFaultState& faults = cursor_.faults();
  const bool is_from_handler = direction == config::Fault::OUTGOING && (count & Segment::kSegmentBit) == 0;
  if (is_from_handler && cursor_.ReadyAt() > cursor_.clock() && !is_releasing_ && !is_sending_late_) {
    Delay({DelayedPacket::Stage::kUnsent, other_end, count, {payload.type, payload.view()}},
          cursor_.ReadyAt() - cursor_.clock());
    return false;
  }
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
    using enum DelayedPacket::Stage;
    return DelayedPacket{
        direction == config::Fault::OUTGOING ? kOutgoing : kIncoming, other_end, count, {payload.type, payload.view()}};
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

void PacketFaults::CancelUnsent() {
  for (auto& [time, packet] : cursor_.faults().delayed_packets) {
    if (packet.stage == DelayedPacket::Stage::kUnsent) packet.stage = DelayedPacket::Stage::kCancelled;
  }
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
  if (packet.stage == DelayedPacket::Stage::kCancelled) return std::nullopt;
  if (packet.stage == DelayedPacket::Stage::kUnsent) {
    is_sending_late_ = true;
    context.ports.datagrams.Transmit(packet.other_end, packet.count, packet.payload.payload());
    is_sending_late_ = false;
    return std::nullopt;
  }
  const bool is_outgoing = packet.stage == DelayedPacket::Stage::kOutgoing;
  // An outgoing packet has left the node already, so only an incoming one meets a partition that has begun meanwhile.
  const auto direction = is_outgoing ? config::Fault::OUTGOING : config::Fault::INCOMING;
  const uint32_t peer = packet.other_end.address.member();
  if ((!is_outgoing && faults.active.Pass(direction, peer, packet.count, std::nullopt).is_lost) ||
      IsLostToMove(faults.moves, direction, packet.other_end.address, packet.count)) {
    context.CountDrop(Drop::kLost);
    return std::nullopt;
  }
  if (!is_outgoing) return packet;
  is_releasing_ = true;
  context.ports.datagrams.Transmit(packet.other_end, packet.count, packet.payload.payload());
  is_releasing_ = false;
  return std::nullopt;
}

}  // namespace manyways
