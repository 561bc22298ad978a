#include <tuple>
#include <vector>

#include "protocols/raft/server.h"

namespace raft {

using manyways::Disk;
using manyways::Task;

// Also ends a campaign that is under way.
void Server::AwaitLeader() {
  Cancel(campaign_);
  RestartElectionTimer();
}

void Server::RestartElectionTimer() {
  Cancel(election_timer_);
  const manyways::Duration least = LeastTimeout(params());
  election_timer_ = After(Random().Between(least, 2 * least), ElectionTimeout{});
}

void Server::On(const ElectionTimeout& /*timeout*/) {
  AwaitLeader();
  leader_ = {};
  if (MayCampaign()) campaign_ = Spawn(Campaign());
}

bool Server::MayCampaign() const {
  if (!known_disks_.MayTakePart()) return false;
  // Until its removal is committed, a server may have the only log that can win.
  if (log_.configuration_index() > applied_) return true;
  const bool is_first_configuration = !store_.configuration();
  return IsVoter(configuration(), Self()) && !(is_first_configuration && first_voters_.was_left_out());
}

Task<> Server::Campaign() {
  if (log_.last_index() == 0 && FirstVoters::MayChange()) {
    const bool is_first = co_await FindsNoCluster();
    if (!is_first) co_return;
    RestartElectionTimer();
  }
  // The trial keeps a server that was cut off or removed from raising its term, and so from deposing a sound leader.
  const bool would_win = co_await Canvass(term() + 1, true);
  if (would_win) co_await StandForElection();
}

Task<> Server::StandForElection() {
  leader_ = {};
  SaveBallot(term() + 1, Self());
  // No request waits for it if this is the only server.
  co_await Disk::Sync();
  const bool has_won = co_await Canvass(term(), false);
  if (has_won) Lead();
}

// An empty server cannot tell a new cluster from one that has grown, or whose first voters have been replaced. So it
// gives every server time to object, and any server with a log or a leader does.
Task<bool> Server::FindsNoCluster() {
  const RequestVote request = VoteRequest(term() + 1, true);
  std::vector<manyways::PendingCall<Vote>> calls;
  for (const Address server : Members("server")) {
    if (server != Self()) calls.push_back(Call<Vote>(server, request, LeastTimeout(params())));
  }
  co_await All(calls);
  for (manyways::PendingCall<Vote>& call : calls) {
    if (!call.result() || call.result()->granted()) continue;
    NoteTerm(call.result()->term());
    co_return false;
  }
  co_return true;
}

RequestVote Server::VoteRequest(uint64_t for_term, bool trial) const {
  RequestVote request;
  request.set_term(for_term);
  request.set_last_index(log_.last_index());
  request.set_last_term(log_.last_term());
  request.set_trial(trial);
  return request;
}

Task<bool> Server::Canvass(uint64_t for_term, bool trial) {
  const RequestVote request = VoteRequest(for_term, trial);
  std::vector<manyways::PendingCall<Vote>> calls;
  for (const Address server : Members("server")) {
    if (server == Self() || !IsVoter(configuration(), server)) continue;
    calls.push_back(Call<Vote>(server, request, LeastTimeout(params())));
  }
  for (size_t votes = IsVoter(configuration(), Self()) ? 1 : 0; votes < Majority(configuration());) {
    const std::optional<size_t> answered = co_await Any(calls);
    if (!answered) co_return false;
    const auto call = calls.begin() + static_cast<ptrdiff_t>(*answered);
    const Vote vote = call->result().value_or(Vote());
    calls.erase(call);
    if (vote.granted()) {
      ++votes;
    } else if (vote.term() > term()) {
      NoteTerm(vote.term());
      co_return false;
    }
  }
  co_return true;
}

// Only the candidate's configuration counts. This server may not know yet that either of them has become a voter.
std::optional<Vote> Server::On(Address from, const RequestVote& request) {
  if (!IsServer(from)) return std::nullopt;
  if (request.disk() != 0) return known_disks_.AnswerIntroduction(from, request.disk());
  if (!known_disks_.MayTakePart()) return std::nullopt;
  const bool is_up_to_date =
      std::tuple(request.last_term(), request.last_index()) >= std::tuple(log_.last_term(), log_.last_index());
  Vote vote;
  if (request.trial()) {
    const bool has_leader = leads() || (leader_ && Now() - leader_heard_at_ < LeastTimeout(params()));
    vote.set_granted(is_up_to_date && request.term() > term() && !has_leader);
  } else {
    NoteTerm(request.term());
    const bool is_free = !ballot_.has_voted_for() || ballot_.voted_for() == from.member();
    vote.set_granted(is_up_to_date && request.term() == term() && is_free);
    if (vote.granted()) {
      SaveBallot(term(), from);
      AwaitLeader();
    }
  }
  vote.set_term(term());
  return vote;
}

void Server::NoteTerm(uint64_t other) {
  if (other <= term()) return;
  SaveBallot(other, std::nullopt);
  leader_ = {};
  Cancel(campaign_);
  if (leads()) StopLeading();
}

void Server::SaveBallot(uint64_t new_term, std::optional<Address> candidate) {
  first_voters_.Remember();
  ballot_.Clear();
  ballot_.set_term(new_term);
  if (candidate) ballot_.set_voted_for(candidate->member());
  Disk::Save("ballot", ballot_);
}

}  // namespace raft
