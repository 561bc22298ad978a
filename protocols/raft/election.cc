#include <tuple>
#include <vector>

#include "protocols/raft/server.h"

namespace raft {

using manyways::Disk;
using manyways::Task;

// Also ends a campaign that is under way.
void Server::AwaitLeader() {
  Cancel(campaign_);
  Cancel(election_timer_);
  const manyways::Duration least = LeastTimeout(params());
  election_timer_ = After(Random().Between(least, 2 * least), ElectionTimeout{});
}

void Server::On(const ElectionTimeout& /*timeout*/) {
  AwaitLeader();
  campaign_ = Spawn(Campaign());
}

Task<> Server::Campaign() {
  leader_ = {};
  // The trial keeps a server that was cut off from raising its term, and so from deposing a sound leader on its return.
  const bool would_win = co_await Canvass(term() + 1, true);
  if (!would_win) co_return;
  SaveBallot(term() + 1, Self());
  // No request waits for it if this is the only server.
  co_await Disk::Sync();
  const bool has_won = co_await Canvass(term(), false);
  if (has_won) Lead();
}

Task<bool> Server::Canvass(uint64_t for_term, bool trial) {
  RequestVote request;
  request.set_term(for_term);
  request.set_last_index(log_.last_index());
  request.set_last_term(log_.last_term());
  request.set_trial(trial);
  std::vector<manyways::PendingCall<Vote>> calls;
  for (const Address server : Members("server")) {
    if (server != Self()) calls.push_back(Call<Vote>(server, request, LeastTimeout(params())));
  }
  for (size_t votes = 1; votes < Majority();) {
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

std::optional<Vote> Server::On(Address from, const RequestVote& request) {
  if (!IsServer(from)) return std::nullopt;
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
  ballot_.Clear();
  ballot_.set_term(new_term);
  if (candidate) ballot_.set_voted_for(candidate->member());
  Disk::Save("ballot", ballot_);
}

}  // namespace raft
