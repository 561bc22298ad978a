#include "protocols/raft/catch_up.h"

#include "api/manyways.h"
#include "protocols/raft/deadlines.h"

namespace raft {
namespace {

constexpr uint32_t kMaxRounds = 10;

void BeginCatchUpRound(CatchUpState& state, uint64_t last_index) {
  state.set_rounds(state.rounds() + 1);
  state.set_goal(last_index);
  state.set_round_began_at(TimeIn({}));
}

}  // namespace

CatchUpState BeginCatchUp(uint64_t last_index) {
  CatchUpState state;
  BeginCatchUpRound(state, last_index);
  state.set_advanced_at(TimeIn({}));
  return state;
}

CatchUpVerdict JudgeCatchUp(CatchUpState& state, uint64_t last_index, uint64_t matched, uint64_t snapshot_bytes) {
  if (matched > state.matched() || snapshot_bytes > state.snapshot_bytes()) {
    state.set_matched(matched);
    state.set_snapshot_bytes(snapshot_bytes);
    state.set_advanced_at(TimeIn({}));
  }
  if (matched < state.goal()) {
    // This outlasts the longest wait before a connection is dialed again.
    const bool is_stalled = TimeSince(state.advanced_at()) >= 2 * QuorumPatience();
    return is_stalled ? CatchUpVerdict::kStalled : CatchUpVerdict::kGoesOn;
  }
  const manyways::Duration election = manyways::ToDuration(manyways::Node::Params<RaftParams>().election_timeout());
  if (TimeSince(state.round_began_at()) < election) return CatchUpVerdict::kCaughtUp;
  if (state.rounds() == kMaxRounds) return CatchUpVerdict::kTooSlow;
  BeginCatchUpRound(state, last_index);
  return CatchUpVerdict::kGoesOn;
}

}  // namespace raft
