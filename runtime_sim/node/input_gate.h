#pragma once

#include <cstdint>
#include <optional>

#include "runtime_sim/node/node_cursor.h"

namespace manyways {

// Gives a node its inputs, or holds them back while the node is busy or paused. As under SIGSTOP, a paused node's disk
// and connections keep working, and what they have to report waits here, in order.
class InputGate {
 public:
  explicit InputGate(const NodeCursor& cursor) : cursor_(cursor) {}

  // Each runs the node's handler now, or holds the input.
  void Receive(const Arrival& arrival);
  void OfferRoom(Address peer);
  void Synced(uint64_t sync);
  // If the node is busy or paused, it holds the news that a connection must break, and returns true.
  bool HoldBreak(Address peer);
  // If the node cannot take an input now, it notes that a stream has news, and returns true. The bytes stay with the
  // stream, so that its peer is held back.
  bool HoldStreamNews(uint64_t name);
  // Notes that a connection has bytes that the node has not read, so that its peer is held back.
  void HoldUnreadBytes(Address peer) { Hold({HeldInput::Kind::kUnreadBytes, {peer}}); }

  // Whether a new input must wait: for a pause, for the node's work, or behind those that are still held.
  bool IsClosed() const;
  // If the node is busy, makes sure of a FaultStep::kResume at the end of its work, and returns true.
  bool ResumeAfterWork();
  // Whether the held messages have reached the bound on a queue, so that datagrams are to be dropped.
  bool IsFull() const { return cursor_.rules().IsFull(cursor_.faults().input_bytes); }
  bool empty() const { return cursor_.faults().inputs.empty(); }
  // Runs the oldest held input. One that is for the connections or the streams is returned instead, and the caller must
  // carry it out.
  std::optional<HeldInput> ReleaseOne();
  // For a crash.
  void Clear();

 private:
  void Hold(HeldInput input);

  const NodeCursor& cursor_;
};

}  // namespace manyways
