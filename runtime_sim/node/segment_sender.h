#pragma once

#include <cstdint>
#include <string_view>

#include "runtime_sim/network/network.h"
#include "runtime_sim/node/node_cursor.h"
#include "runtime_sim/tcp/segment.h"

namespace manyways {

// Puts the running member's segments on the network, where each is one datagram. The network takes or loses a datagram
// as a whole, so this class cuts a train wherever its packets would fare differently. It can tell where, because a
// datagram's loss follows from its count, and it gives each packet a count of its own.
class SegmentSender {
 public:
  // `count_bits` are set in all counts.
  SegmentSender(const NodeCursor& cursor, const Network& network, uint64_t count_bits)
      : cursor_(cursor), network_(network), count_bits_(count_bits) {}

  // As an EmitSegment.
  bool Send(Address to, Segment segment, std::string_view bytes);

 private:
  bool SendTrain(Address to, const Segment& train);
  uint32_t MostPacketsInTrain(uint32_t packets, bool has_packet_faults) const;
  uint64_t NextCount() const { return count_bits_ | ++cursor_.devices().segments; }
  bool Loses(Address to, uint64_t count) const { return network_.Loses(cursor_.state().member, to.member(), count); }
  void Transmit(Address to, uint64_t count, const Segment& segment, std::string_view bytes = {}) const;

  const NodeCursor& cursor_;
  const Network& network_;
  uint64_t count_bits_;
};

}  // namespace manyways
