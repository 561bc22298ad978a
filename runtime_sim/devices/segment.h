#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "api/caller.h"
#include "api/internal/payload.h"
#include "api/time.h"

namespace manyways {

// The header of a datagram of a simulated connection. Up to kMostBytes of one message follow the header.
struct Segment {
  enum class Kind : uint8_t {
    // From the end that sends the messages.
    kOpen,
    kData,
    kClose,
    // From the end that receives them.
    kAcknowledgement,
    kReset,
  };
  static constexpr size_t kMostBytes = 1232;

  static Segment Of(internal::Payload datagram) {
    Segment segment;
    std::memcpy(static_cast<void*>(&segment), datagram.bytes, sizeof segment);
    return segment;
  }
  static std::string_view BytesOf(internal::Payload datagram) { return datagram.view().substr(sizeof(Segment)); }

  Kind kind = Kind::kData;
  Delivery delivery = Delivery::kPlain;
  bool ends_message = false;
  bool is_from_dialer = false;  // Only on a byte stream.
  uint32_t type = 0;
  // Each end identifies the connection by a number higher than any that it has used before, in any life. So a stray
  // segment of an earlier connection is never mistaken for a segment of this one.
  uint64_t sender_name = 0;
  uint64_t receiver_name = 0;
  uint64_t sequence = 0;  // The kOpen segment has number 0.
  uint64_t count = 0;     // The message's count. In an acknowledgement, the first missing sequence number.
  uint64_t call = 0;      // The message's call. On a byte stream, the name that the dialing end has given the stream.
  Time sent_at = {};      // An acknowledgement echoes this time, along with the sequence number.
};
static_assert(sizeof(Segment) == 56 && sizeof(Segment) + Segment::kMostBytes <= kMaxDatagramBytes);

// A segment and its bytes, laid out as a datagram.
class SegmentDatagram {
 public:
  SegmentDatagram(const Segment& segment, std::string_view bytes)
      : size_(static_cast<uint32_t>(sizeof segment + bytes.size())) {
    std::memcpy(bytes_.data(), &segment, sizeof segment);
    bytes.copy(&bytes_[sizeof segment], bytes.size());
    std::memset(&bytes_[size_], 0, 8);
  }

  internal::Payload payload() const { return {bytes_.data(), size_, 0}; }

 private:
  alignas(8) std::array<char, sizeof(Segment) + Segment::kMostBytes + 8> bytes_;
  uint32_t size_;
};

}  // namespace manyways
