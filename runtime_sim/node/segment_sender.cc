#include "runtime_sim/node/segment_sender.h"

#include <algorithm>

namespace manyways {
namespace {

static_assert(SegmentDatagram::kMostBytes <= Event::kMostPayloadBytes);

constexpr uint32_t kFullPacket = Segment::kPacketBytes + Segment::kHeaderBytes;
// A train reaches the uplink all at once, so it must be small beside the queue.
constexpr uint32_t kTrainsInAQueue = 8;
constexpr int kMostDrawsToSurvive = 100;

}  // namespace

bool SegmentSender::Send(Address to, Segment segment, std::string_view bytes) {
  segment.wants_single_packets = cursor_.state().watched && cursor_.faults().active.AffectsDatagrams();
  if (segment.is_train()) return SendTrain(to, segment);
  uint64_t count = NextCount();
  // Data that begins no packet is in one that has survived, and so must not be lost either.
  const bool shares_packet = segment.kind == Segment::Kind::kData && segment.packets == 0;
  for (int draws = 1; shares_packet && Loses(to, count) && draws < kMostDrawsToSurvive; ++draws) count = NextCount();
  Transmit(to, count, segment, bytes);
  return segment.kind != Segment::Kind::kData || !Loses(to, count);
}

bool SegmentSender::SendTrain(Address to, const Segment& train) {
  const uint64_t first_count = NextCount();
  cursor_.devices().segments += train.packets - 1;
  bool is_lost = false;
  for (uint32_t first = 0, last = 0; first < train.packets; first = last) {
    const uint32_t most = MostPacketsInTrain(train.packets - first, train.wants_single_packets);
    is_lost = Loses(to, first_count + first);
    for (last = first + 1; !is_lost && last < first + most && !Loses(to, first_count + last);) ++last;
    Segment part = train.Part(first, last);
    if (!cursor_.tables().links.empty()) {
      part.spread = cursor_.tables().links[cursor_.index()].up.TimeFor(part.wire_bytes() -
                                                                       std::min(part.wire_bytes(), kFullPacket));
    }
    Transmit(to, first_count + first, part);
  }
  return !is_lost;
}

uint32_t SegmentSender::MostPacketsInTrain(uint32_t packets, bool has_packet_faults) const {
  if (has_packet_faults) return 1;
  if (!network_.access().matters()) return packets;
  packets = std::clamp(network_.access().queue_bytes / kTrainsInAQueue / kFullPacket, 1U, packets);
  if (cursor_.tables().links.empty()) return packets;
  const uint32_t fitting =
      cursor_.tables().links[cursor_.index()].up.PacketsThatFit(packets, kFullPacket, 0s, cursor_.clock());
  return fitting > 0 ? fitting : packets;
}

void SegmentSender::Transmit(Address to, uint64_t count, const Segment& segment, std::string_view bytes) const {
  cursor_.runtime().context().ports.datagrams.Transmit({to}, count, SegmentDatagram(segment, bytes).payload());
}

}  // namespace manyways
