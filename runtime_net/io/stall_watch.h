#pragma once

#include <cstdint>
#include <optional>

#include "api/time.h"

namespace manyways {

// Notices when the peer of a TCP socket has stopped taking its data. TCP_USER_TIMEOUT would also end a connection whose
// packets are merely crowded out by other traffic. Its peer is still heard from, if only through keep-alive probes.
class StallWatch {
 public:
  // Takes over from the TCP_USER_TIMEOUT that TuneForMessages() has set.
  explicit StallWatch(int socket);

  // Looks at the socket. Returns for how long data has waited, while the peer was silent or had no room for it. That
  // time counts from the first call that has seen it so.
  Duration StalledFor(int socket, Time now);

 private:
  uint64_t acknowledged_bytes_ = 0;
  uint32_t received_segments_ = 0;
  std::optional<Time> stalled_since_;
};

}  // namespace manyways
