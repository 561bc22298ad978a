#include "protocols/raft/replica.h"

#include <algorithm>
#include <chrono>

namespace raft {
namespace {

using manyways::Duration;
using manyways::Node;

int64_t TimeIn(Duration delay) { return (Node::Now() + delay).time_since_epoch().count(); }

}  // namespace

int64_t NewDeadline() {
  const Duration election = manyways::ToDuration(Node::Params<RaftParams>().election_timeout());
  return TimeIn(std::max<Duration>(std::chrono::seconds(3), 10 * election));
}

bool IsPast(int64_t time) { return time <= TimeIn({}); }

void ExpireGroups(google::protobuf::RepeatedPtrField<CommandGroup>& groups, GroupOutcomes& outcomes) {
  int expired = 0;
  for (; expired < groups.size() && IsPast(groups[expired].deadline()); ++expired) {
    outcomes.push_back({StreamOf(groups[expired]), GroupOutcome::Kind::kNoEffect});
  }
  groups.DeleteSubrange(0, expired);
}

bool SubmitIfDue(Replica& replica, const Command& command, Duration patience, Attempt& attempt) {
  const bool is_same_leader = attempt.leader() == replica.Leader().bits() && attempt.term() == replica.term();
  if ((is_same_leader && !IsPast(attempt.repeat_at())) || !replica.Submit(command)) return false;
  attempt.set_leader(replica.Leader().bits());
  attempt.set_term(replica.term());
  attempt.set_repeat_at(TimeIn(patience));
  return true;
}

}  // namespace raft
