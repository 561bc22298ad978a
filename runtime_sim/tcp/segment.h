#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <string_view>

#include "api/caller.h"
#include "api/internal/payload.h"
#include "api/time.h"

namespace manyways {

// The header of a datagram of a simulated TCP connection. A data segment holds a part of one message: first any of its
// real bytes, which follow the header, and then padding, which is only counted.
//
// A segment need not be one packet. Padding travels in *trains* of several packets, and a short segment may fit into
// the packet of the one before it.
struct Segment {
  enum class Kind : uint8_t {
    // From the end that sends the messages. A probe asks for an acknowledgement, and has no data.
    kOpen,
    kData,
    kProbe,
    kClose,
    // From the end that receives them.
    kAcknowledgement,
    kReset,
  };

  // The maximum segment size, and the headers of IPv4 and of TCP with timestamps. They make an Ethernet's 1,500 bytes.
  static constexpr uint32_t kPacketBytes = 1448;
  static constexpr uint32_t kHeaderBytes = 52;
  // The first bit is set in the count of every segment, and never in the count of a node's message. The second is set
  // for the segments of byte streams.
  static constexpr uint64_t kSegmentBit = uint64_t{1} << 63;
  static constexpr uint64_t kStreamBit = uint64_t{1} << 62;

  static constexpr uint32_t PacketsFor(uint64_t bytes) {
    return static_cast<uint32_t>((bytes + kPacketBytes - 1) / kPacketBytes);
  }

  // The datagram's type is zero, or the number of a train's first packets that a full queue has left of it.
  static Segment Of(internal::Payload datagram) {
    Segment segment;
    std::memcpy(static_cast<void*>(&segment), datagram.bytes, sizeof segment);
    return datagram.type == 0 ? segment : segment.Part(0, datagram.type);
  }
  static std::string_view BytesOf(internal::Payload datagram) { return datagram.view().substr(sizeof(Segment)); }

  bool is_train() const { return kind == Kind::kData && packets > 1; }
  // Returns the packets of a train from `first` up to, but not including, `last`.
  Segment Part(uint32_t first, uint32_t last) const {
    Segment part = *this;
    part.offset += first * uint64_t{kPacketBytes};
    part.length = std::min(length, last * kPacketBytes) - first * kPacketBytes;
    part.packets = last - first;
    part.ends_message = ends_message && last == packets;
    return part;
  }
  uint64_t end() const { return offset + length; }
  uint32_t wire_bytes() const { return length + packets * kHeaderBytes; }

  Kind kind = Kind::kData;
  Delivery delivery = Delivery::kPlain;
  bool ends_message : 1 = false;
  bool is_from_dialer : 1 = false;        // Only on a byte stream.
  bool wants_single_packets : 1 = false;  // Its sender has a fault that must see each packet by itself.
  uint32_t type = 0;
  // Each end identifies the connection by a number higher than any that it has used before, in any life. So a stray
  // segment of an earlier connection is never mistaken for a segment of this one.
  uint64_t sender_name = 0;
  uint64_t receiver_name = 0;
  uint64_t offset = 0;  // In the connection's bytes. An acknowledgement has that of the first byte that is missing.
  uint32_t length = 0;
  uint32_t packets = 1;  // How many packets it begins.
  uint64_t count = 0;    // The message's count.
  uint64_t call = 0;     // The message's call. On a byte stream, the name that the dialing end has given the stream.
  Time sent_at = {};     // An acknowledgement echoes this field and the next, unless it answers a probe or nothing.
  Duration spread = {};  // By how much a train's first packet is ahead of its last, with which it arrives.
};

// What follows the header of an acknowledgement.
struct Feedback {
  struct Block {
    uint64_t begin = 0;
    uint64_t end = 0;
  };

  static Feedback Of(std::string_view bytes) {
    Feedback feedback;
    bytes.copy(reinterpret_cast<char*>(&feedback), sizeof feedback);
    return feedback;
  }
  std::string_view bytes() const { return {reinterpret_cast<const char*>(this), sizeof *this}; }

  std::array<Block, 3> selected;   // The blocks beyond a gap that have grown last (SACK, RFC 2018).
  uint64_t window_end = 0;         // The receiver takes no byte from this offset on.
  uint64_t answered_end = 0;       // The end of the data segment that is answered, or zero.
  uint32_t duplicate_packets = 0;  // How many of that segment's packets had arrived before (D-SACK, RFC 2883).
  uint32_t has_echo = 0;
};

// Sends a segment, and returns whether its last packet will survive the network's random loss. That is not for TCP to
// act on: it only lets a segment that shares that packet share its fate.
using EmitSegment = std::function<bool(const Segment& segment, std::string_view bytes)>;

// A segment and its bytes, laid out as a datagram.
class SegmentDatagram {
 public:
  static constexpr size_t kMostBytes = sizeof(Segment) + Segment::kPacketBytes;

  SegmentDatagram(const Segment& segment, std::string_view bytes)
      : size_(static_cast<uint32_t>(sizeof segment + bytes.size())) {
    std::memcpy(bytes_.data(), &segment, sizeof segment);
    bytes.copy(&bytes_[sizeof segment], bytes.size());
    std::memset(&bytes_[size_], 0, 8);
  }

  internal::Payload payload() const { return {bytes_.data(), size_, 0}; }

 private:
  alignas(8) std::array<char, kMostBytes + 8> bytes_;
  uint32_t size_;
};

}  // namespace manyways
