#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>

#include "api/caller.h"
#include "api/ids.h"
#include "api/internal/payload.h"

namespace manyways {

namespace trace {
class Checkpoint;
}

// Holds a node's sends back until its earlier writes are durable, and lists the actions that wait for a sync. Each life
// of a node has its own gate, and numbers its syncs from 1.
class DiskGate {
 public:
  struct Held {
    uint64_t sync;
    Caller to;
    internal::PayloadCopy message;
    uint64_t queued_bytes;
  };

  DiskGate() = default;
  explicit DiskGate(const trace::Checkpoint& checkpoint);
  void SaveTo(trace::Checkpoint& checkpoint) const;

  // Starts a sync, and returns its number.
  uint64_t BeginSync() { return ++begun_; }
  uint64_t begun() const { return begun_; }
  // Makes messages that are sent from now on wait for the latest sync.
  void Close() { closed_until_ = begun_; }
  bool IsOpenAfter(uint64_t sync) const { return sync >= closed_until_; }

  void Hold(const Caller& to, internal::Payload message, uint64_t padding = 0);
  // Removes and returns the oldest held message, unless it waits for a later sync than `sync`.
  std::optional<Held> Release(uint64_t sync);
  void DropReliable(Address peer);
  // The held bytes, as they count towards a queue's limit. Each peer has a reliable queue, and all datagrams share one.
  uint64_t reliable_bytes(Address peer) const;
  uint64_t datagram_bytes() const { return datagram_bytes_; }

  // Like Hold() and Release(), but for actions that wait for the latest sync. The node's timer table stores the
  // actions.
  void Await(TimerId action) { actions_.push_back({begun_, action}); }
  std::optional<TimerId> NextAction(uint64_t sync);
  TimerId first_action() const { return actions_.empty() ? TimerId{} : actions_.front().id; }

 private:
  struct Action {
    uint64_t sync;
    TimerId id;
  };

  uint64_t begun_ = 0;
  uint64_t closed_until_ = 0;
  std::deque<Held> held_;
  std::deque<Action> actions_;
  std::map<Address, uint64_t> reliable_bytes_;
  uint64_t datagram_bytes_ = 0;
};

}  // namespace manyways
