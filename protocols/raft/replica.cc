#include "protocols/raft/replica.h"

namespace raft {

void ExpireGroups(google::protobuf::RepeatedPtrField<CommandGroup>& groups, GroupOutcomes& outcomes) {
  int expired = 0;
  for (; expired < groups.size() && IsPast(groups[expired].deadline()); ++expired) {
    outcomes.push_back({StreamOf(groups[expired]), GroupOutcome::Kind::kNoEffect});
  }
  groups.DeleteSubrange(0, expired);
}

bool SubmitIfDue(Replica& replica, const Command& command, manyways::Duration patience, Attempt& attempt) {
  const bool is_same_leader = attempt.leader() == replica.Leader().bits() && attempt.term() == replica.term();
  if ((is_same_leader && !IsPast(attempt.repeat_at())) || !replica.Submit(command)) return false;
  attempt.set_leader(replica.Leader().bits());
  attempt.set_term(replica.term());
  attempt.set_repeat_at(TimeIn(patience));
  return true;
}

}  // namespace raft
