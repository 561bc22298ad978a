#include "protocols/raft/membership_requests.h"

#include <algorithm>

#include "protocols/raft/resp.h"

namespace raft {

void MembershipRequests::Add(CommandGroup group) {
  Request& request = *state_.add_requests();
  *request.mutable_group() = std::move(group);
  request.set_ticket(NewTicket());
}

void MembershipRequests::Take(const Answer& answer) {
  for (Request& request : *state_.mutable_requests()) {
    if (request.is_over() || request.ticket() != answer.ticket()) continue;
    if (answer.status() == Answer::NOT_LEADER) return request.set_copies(request.copies() - 1);
    // An earlier leader's refusal says nothing about the copy that a later leader has got.
    if (answer.read_term() != request.group().membership().term()) return;
    if (answer.status() == Answer::IN_PROGRESS) return request.mutable_group()->set_deadline(NewDeadline());
    return Finish(request, GroupOutcome::Kind::kDone,
                  answer.replies().empty() ? resp::Error("ERR the leader runs a build without RAFT commands")
                                           : std::string(answer.replies(0)));
  }
}

void MembershipRequests::Advance() {
  auto& requests = *state_.mutable_requests();
  for (Request& request : requests) {
    if (!request.is_over()) IsPast(request.group().deadline()) ? GiveUp(request) : Submit(request);
  }
  const auto is_over = [](const Request& request) { return request.is_over(); };
  requests.erase(std::remove_if(requests.begin(), requests.end(), is_over), requests.end());
}

void MembershipRequests::Submit(Request& request) {
  if (!replica_.Leader()) return;
  request.mutable_group()->mutable_membership()->set_term(replica_.term());
  Command command;
  command.set_ticket(request.ticket());
  command.set_asks_for_read_index(true);
  *command.mutable_membership() = request.group().membership();
  const manyways::Duration patience = manyways::ToDuration(manyways::Node::Params<RaftParams>().retry_after());
  if (SubmitIfDue(replica_, command, patience, *request.mutable_attempt())) request.set_copies(request.copies() + 1);
}

void MembershipRequests::GiveUp(Request& request) {
  if (request.copies() == 0 || request.group().membership().kind() == MembershipRequest::MEMBERS) {
    return Finish(request, GroupOutcome::Kind::kNoEffect);
  }
  Finish(request, GroupOutcome::Kind::kUnknown,
         resp::Error("TIMEOUT no quorum answered in time; the change may have happened, or may still happen"));
}

void MembershipRequests::Finish(Request& request, GroupOutcome::Kind kind, std::string reply) {
  outcomes_.push_back({StreamOf(request.group()), kind, std::move(reply)});
  request.set_is_over(true);
}

}  // namespace raft
