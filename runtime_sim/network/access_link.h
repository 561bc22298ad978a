#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "api/time.h"

namespace manyways {

// One direction of an access link, modelled as a first-in, first-out queue that drops datagrams that do not fit.
class LinkQueue {
 public:
  // `rate` is in bits per second. With a rate of zero, every datagram passes immediately.
  LinkQueue(uint64_t rate, uint32_t queue_bytes) : rate_(rate), longest_wait_(TimeFor(queue_bytes)) {}

  // Queues a datagram, and returns the time at which its last bit has passed the link. Returns nullopt if the queue has
  // no room for it. An idle link accepts a datagram of any size.
  std::optional<Time> Pass(uint32_t bytes, Time now) {
    if (rate_ == 0) return now;
    const Time done = std::max(free_at_, now) + TimeFor(bytes);
    if (free_at_ > now && done - now > longest_wait_) return std::nullopt;
    return free_at_ = done;
  }

  // Returns how many packets of a train there is room for. Its first packet has come `spread` before its last, at
  // `now`.
  uint32_t PacketsThatFit(uint32_t packets, uint32_t packet_bytes, Duration spread, Time now) const {
    if (rate_ == 0) return packets;
    const int64_t fitting =
        (now + longest_wait_ - std::max(free_at_, now - spread)) / std::max(TimeFor(packet_bytes), 1ns);
    return static_cast<uint32_t>(std::clamp<int64_t>(fitting, free_at_ > now ? 0 : 1, packets));
  }
  // Like Pass(), for a train that fits. The link begins on its first packet while the others are still coming.
  Time PassTrain(uint32_t bytes, uint32_t packet_bytes, Duration spread, Time now) {
    if (rate_ == 0) return now;
    return free_at_ = std::max(std::max(free_at_, now - spread) + TimeFor(bytes), now + TimeFor(packet_bytes));
  }

  // The time is rounded down, so that datagrams that fill the queue exactly still fit.
  Duration TimeFor(uint32_t bytes) const {
    if (rate_ == 0) return 0ns;
    return Duration(static_cast<int64_t>(std::min(__uint128_t{bytes} * 8'000'000'000 / rate_, __uint128_t{1} << 61)));
  }

 private:
  uint64_t rate_;
  Duration longest_wait_;
  Time free_at_;
};

// The state of one node's attachment to the network. Only that node's own events change it, in their order, so it does
// not depend on which thread or rank runs the node.
struct AccessLink {
  LinkQueue up;
  LinkQueue down;
};

}  // namespace manyways
