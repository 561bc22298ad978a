#pragma once

#include <cstdint>

#include "api/internal/specs.h"
#include "runtime_sim/network/access.h"
#include "runtime_sim/tcp/segment.h"

namespace manyways {

// What a datagram or a segment takes of the links that it passes.
struct WireLoad {
  WireLoad(const internal::ProtocolSpec& protocol, const Access& access, uint64_t count, internal::Payload payload) {
    if ((count & Segment::kSegmentBit) == 0) {
      bytes = payload.size + static_cast<uint32_t>(protocol.PaddingOf(payload)) + access.header_bytes;
      return;
    }
    const Segment segment = Segment::Of(payload);
    bytes = segment.wire_bytes();
    if (segment.is_train()) packets = segment.packets;
  }

  uint32_t bytes;
  uint32_t packets = 1;  // More only for a train.
};

}  // namespace manyways
