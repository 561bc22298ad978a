#pragma once

#include <cstdint>
#include <optional>

#include "runtime_sim/node/node_cursor.h"

namespace manyways {

// Applies the faults that lose, delay, hold or repeat datagrams at a watched node's network interface. It also keeps
// a handler's datagrams there until the node has done the work that came before them.
class PacketFaults {
 public:
  explicit PacketFaults(const NodeCursor& cursor) : cursor_(cursor) {}

  // Returns true if the datagram goes on now. For each copy that goes on later, it queues a FaultStep::kRelease.
  bool Pass(config::Fault::Direction direction, const Caller& other_end, uint64_t count, internal::Payload payload);
  // Executes a FaultStep::kRelease. It transmits an outgoing packet, and returns an incoming one for delivery.
  std::optional<DelayedPacket> Release();
  // Queues the release of the packets that were held by faults which have ended.
  void FreeHeld();
  // For a crash.
  void CancelUnsent();

 private:
  void Delay(DelayedPacket packet, Duration lag);

  const NodeCursor& cursor_;
  bool is_releasing_ = false;     // A released packet passes the interface again, and must not be delayed twice.
  bool is_sending_late_ = false;  // Nor must a datagram wait for the work that was declared after it.
};

}  // namespace manyways
