#pragma once

// Times as the messages for checkpoints hold them, in nanoseconds on the node's clock.

#include <algorithm>
#include <chrono>
#include <cstdint>

#include "api/manyways.h"
#include "protocols/raft/raft.pb.h"

namespace raft {

inline int64_t TimeIn(manyways::Duration delay) { return (manyways::Node::Now() + delay).time_since_epoch().count(); }
inline manyways::Duration TimeSince(int64_t time) { return manyways::Duration(TimeIn({}) - time); }
inline bool IsPast(int64_t time) { return time <= TimeIn({}); }

// Returns how long a command waits for a quorum. It leaves time for several elections.
inline manyways::Duration QuorumPatience() {
  const manyways::Duration election = manyways::ToDuration(manyways::Node::Params<RaftParams>().election_timeout());
  return std::max<manyways::Duration>(std::chrono::seconds(3), 10 * election);
}

// Returns the deadline for commands that begin to wait now.
inline int64_t NewDeadline() { return TimeIn(QuorumPatience()); }

}  // namespace raft
