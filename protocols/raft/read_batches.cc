#include "protocols/raft/read_batches.h"

namespace raft {

void ReadBatches::Take(const Answer& answer) {
  if (answer.ticket() != state_.ticket() || state_.index() != 0) return;
  state_.set_index(answer.read_index());
  if (answer.status() == Answer::NOT_A_MEMBER) EndAsked(GroupOutcome::Kind::kNotAMember);
}

void ReadBatches::Advance() {
  ClearIfApplied();
  ExpireGroups(*state_.mutable_asked(), outcomes_);
  ExpireGroups(*state_.mutable_waiting(), outcomes_);
  if (state_.asked().empty() && !state_.waiting().empty()) {
    state_.mutable_asked()->Swap(state_.mutable_waiting());
    state_.set_ticket(NewTicket());
    state_.clear_attempt();
    state_.clear_index();
  }
  if (state_.asked().empty() || state_.index() != 0) return;
  Command request;
  request.set_ticket(state_.ticket());
  request.set_asks_for_read_index(true);
  const manyways::Duration patience = manyways::ToDuration(manyways::Node::Params<RaftParams>().retry_after());
  SubmitIfDue(replica_, request, patience, *state_.mutable_attempt());
  // A server that is the only one has answered by now.
  ClearIfApplied();
}

void ReadBatches::ClearIfApplied() {
  if (state_.index() != 0 && replica_.applied() >= state_.index()) EndAsked(GroupOutcome::Kind::kDone);
}

void ReadBatches::EndAsked(GroupOutcome::Kind kind) {
  for (const CommandGroup& group : state_.asked()) outcomes_.push_back({StreamOf(group), kind});
  state_.clear_asked();
}

}  // namespace raft
