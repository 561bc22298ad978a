// How a leader takes membership requests, and decides which to carry out.

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "protocols/raft/membership_commands.h"
#include "protocols/raft/resp.h"
#include "protocols/raft/server.h"

namespace raft {

// This may run in the middle of other handlers, so it leaves the work to AdvanceMembership().
void Server::TakeMembershipRequest(Address server, const Command& command) {
  if (const Change* const known = leadership_->changes.Find(command.ticket())) {
    if (known->has_reply() || known->has_catch_up()) TellAsker(*known);
    return;
  }
  BeginRound();
  Change change;
  change.set_asker(server.member());
  change.set_ticket(command.ticket());
  *change.mutable_request() = command.membership();
  change.set_round(leadership_->round);
  leadership_->changes.AddWaiting(std::move(change));
}

void Server::JudgeWaitingChanges() {
  Changes& changes = leadership_->changes;
  for (Change& change : changes.TakeWaiting()) {
    // A reply without a change is a read, and needs the same confirmation as other reads.
    const bool is_confirmed = log_.TermAt(applied_) == term() && ConfirmedRound() >= change.round();
    std::optional<std::string> reply = ReplyWithoutChange(change);
    const bool removes_learner =
        change.request().kind() == MembershipRequest::REMOVE && SubjectOf(change) == changes.learner();
    if (removes_learner && is_confirmed) {
      EndChange(resp::Error("ERR server " + std::to_string(change.request().server()) +
                            " was not added, because it was removed while it caught up"));
      ReplyToChange(std::move(change), resp::SimpleString("OK"));
    } else if (reply && is_confirmed) {
      ReplyToChange(std::move(change), *std::move(reply));
    } else if (!reply && MayBeginChange(change)) {
      BeginChange(std::move(change));
    } else {
      changes.AddWaiting(std::move(change));
    }
  }
}

std::optional<std::string> Server::ReplyWithoutChange(const Change& change) const {
  const Configuration& voters = committed_configuration();
  const MembershipRequest::Kind kind = change.request().kind();
  const Address server = SubjectOf(change);
  const auto refusal = [&](const char* cause) {
    return resp::Error("ERR server " + std::to_string(change.request().server()) + ' ' + cause);
  };
  if (!MembershipRequest::Kind_IsValid(kind)) return resp::Error("ERR the leader does not know this subcommand");
  if (kind == MembershipRequest::MEMBERS) return MembersReply(voters);
  if (HasLedTo(change, voters) || (kind == MembershipRequest::TRANSFER && server == Self())) {
    return resp::SimpleString("OK");
  }
  if (!IsServer(server) && !IsVoter(voters, server)) {
    const manyways::MemberRange servers = Members("server");
    return resp::Error("ERR " + std::to_string(change.request().server()) + " is not a server; the leader knows " +
                       std::to_string(servers[0].member()) + " to " +
                       std::to_string(servers[servers.size() - 1].member()));
  }
  if (const Change* const other = leadership_->changes.current()) {
    return resp::Error("ERR another change is in progress: " + TextOf(other->request()));
  }
  if (kind == MembershipRequest::ADD) {
    if (IsVoter(voters, server)) return refusal("is already a member");
  } else if (!IsVoter(voters, server)) {
    return refusal("is not a member");
  } else if (kind == MembershipRequest::TRANSFER) {
    if (!IsResponsive(server)) return refusal("does not answer the leader");
  } else if (voters.voters_size() == 1) {
    return refusal("is the last voter");
  } else if (!HasResponsiveMajority(Changed(voters, change))) {
    return refusal("is needed for a quorum, because other voters do not answer; remove those first");
  }
  return std::nullopt;
}

bool Server::IsResponsive(Address server) const {
  const auto follower = leadership_->followers.find(server);
  if (follower == leadership_->followers.end()) return server == Self();
  return Now() - follower->second.heard_at < 2 * LeastTimeout(params());
}

bool Server::HasResponsiveMajority(const Configuration& voters) const {
  const auto answers = [this](uint32_t voter) { return IsResponsive(Address::Member(voter)); };
  return static_cast<size_t>(std::ranges::count_if(voters.voters(), answers)) >= Majority(voters);
}

// A server counts as responsive for a while after it has died, and at first under a new leader. Until it has answered
// or that time is up, the change waits.
bool Server::HasHeardFromThoseNeeded(const Change& change) const {
  const auto has_answered = [&](uint32_t voter) {
    const auto follower = leadership_->followers.find(Address::Member(voter));
    return follower != leadership_->followers.end() ? follower->second.round >= change.round()
                                                    : voter == Self().member();
  };
  if (change.request().kind() == MembershipRequest::ADD) return true;
  if (change.request().kind() == MembershipRequest::TRANSFER) return has_answered(change.request().server());
  const Configuration remaining = Changed(configuration(), change);
  return static_cast<size_t>(std::ranges::count_if(remaining.voters(), has_answered)) >= Majority(remaining);
}

void Server::ReplyToChange(Change change, std::string reply) {
  change.set_reply(std::move(reply));
  TellAsker(change);
  leadership_->changes.AddAnswered(std::move(change));
}

void Server::TellAsker(const Change& change) {
  Answer answer;
  answer.set_ticket(change.ticket());
  answer.set_read_term(term());
  change.has_reply() ? answer.add_replies(change.reply()) : answer.set_status(Answer::IN_PROGRESS);
  AnswerFrontEnd(Address::Member(change.asker()), answer);
}

}  // namespace raft
