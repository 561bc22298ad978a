#include "runtime_sim/node/packet_faults.h"

#include <utility>

namespace manyways {
namespace {

bool IsLostToMove(const KnownMoves& moves, config::Fault::Direction direction, Address other_end, uint64_t count) {
  return direction == config::Fault::OUTGOING ? !moves.IsKnownTo(other_end.member())
                                              : !moves.Arrives(other_end.member(), count);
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
  const ActiveFaults::Passage passage = faults.active.Pass(direction, other_end.address.member(), count);
  if (passage.is_lost) {
    cursor_.runtime().context().CountDrop(Drop::kLost);
    return false;
  }
  const auto delay_by = [&](Duration lag) {
    if (lag > cursor_.horizon() - cursor_.clock()) return;
    faults.delayed_packets.emplace(
        cursor_.clock() + lag,
        DelayedPacket{direction == config::Fault::OUTGOING, other_end, count, {payload.type, payload.view()}});
    cursor_.QueueFaultStep(cursor_.clock() + lag, FaultStep::kRelease);
  };
  if (passage.lag > 0s) delay_by(passage.lag);
  if (passage.repeat_after) delay_by(passage.lag + *passage.repeat_after);
  return passage.lag == 0s;
}

std::optional<DelayedPacket> PacketFaults::Release() {
  NodeFaultState& faults = cursor_.faults();
  CHECK(!faults.delayed_packets.empty()) << "a packet was released twice";
  DelayedPacket packet = std::move(faults.delayed_packets.extract(faults.delayed_packets.begin()).mapped());
  HandlerContext& context = cursor_.runtime().context();
  // A partition or a move in the meantime stops the packet too.
  const auto direction = packet.is_outgoing ? config::Fault::OUTGOING : config::Fault::INCOMING;
  if (faults.active.Pass(direction, packet.other_end.address.member(), packet.count).is_lost ||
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
