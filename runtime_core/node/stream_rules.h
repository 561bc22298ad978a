#pragma once

// The rules that simulated and real byte streams share.

#include <cstdint>

#include "api/time.h"
#include "runtime_core/scenario/scenario.pb.h"

namespace manyways {

struct StreamRules {
  // The most bytes that one input brings. The unread bytes can exceed `buffer_bytes` by this many.
  static constexpr size_t kMaxBytesInAnInput = 128 << 10;
  // After a closed stream has sent everything, it drops the peer's bytes for this long. Answering them with a reset at
  // once could make the peer lose the last bytes, which often explain the close.
  static constexpr Duration kLinger = 1s;

  explicit StreamRules(const config::Scenario& config)
      : most_open(config.streams().most_open()),
        buffer_bytes(config.streams().buffer_bytes()),
        idle_timeout(ToDuration(config.streams().idle_timeout())),
        connect_timeout(ToDuration(config.connections().timeout())) {}

  bool IsFull(uint64_t bytes) const { return bytes >= buffer_bytes; }
  // A send buffer has room again only when it is half empty, so that a busy writer is not woken for each write.
  bool HasDrained(uint64_t unsent) const { return unsent <= buffer_bytes / 2; }

  uint32_t most_open;
  uint64_t buffer_bytes;
  Duration idle_timeout;
  Duration connect_timeout;
};

}  // namespace manyways
