#pragma once

// Decides when a learner may vote, as in section 4.2.1 of Ongaro's dissertation. In each round, the learner gets the
// entries that the leader had when the round began. It has caught up once a round takes less than an election time-out.

#include <cstdint>

#include "protocols/raft/raft.pb.h"

namespace raft {

enum class CatchUpVerdict : uint8_t { kGoesOn, kCaughtUp, kStalled, kTooSlow };

// `last_index` is the end of the leader's log.
CatchUpState BeginCatchUp(uint64_t last_index);
// The learner has acknowledged the log up to `matched`, and `snapshot_bytes` of the snapshot that it is being sent.
CatchUpVerdict JudgeCatchUp(CatchUpState& state, uint64_t last_index, uint64_t matched, uint64_t snapshot_bytes);

}  // namespace raft
