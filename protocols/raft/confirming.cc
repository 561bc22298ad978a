// How a leader confirms that it still leads, so that reads need not go through the log.

#include <algorithm>

#include "protocols/raft/server.h"

namespace raft {

// These are datagrams, so they also keep the followers from an election while large entries fill the connections.
void Server::BeginRound() {
  AppendEntries heartbeat;
  heartbeat.set_term(term());
  heartbeat.set_round(++leadership_->round);
  for (const auto& [address, follower] : leadership_->followers) Send(address, heartbeat);
}

uint64_t Server::ConfirmedRound() const { return ReachedByMajority(leadership_->round, &Follower::round); }

// A reader waits for a round that began after its request. If a majority answers that round, no later leader can have
// committed anything before the request.
void Server::AnswerReaders() {
  auto& readers = leadership_->readers;
  const auto needs_new_round = [this](const auto& entry) { return entry.second.round > leadership_->round; };
  if (ConfirmedRound() == leadership_->round && std::ranges::any_of(readers, needs_new_round)) BeginRound();
  // Until it has committed an entry of its own, a leader does not know how far the earlier leaders got.
  if (log_.TermAt(applied_) != term()) return;
  const uint64_t confirmed = ConfirmedRound();
  std::erase_if(readers, [&](const auto& entry) {
    if (entry.second.round > confirmed) return false;
    Answer answer;
    answer.set_ticket(entry.second.ticket);
    answer.set_read_index(applied_);
    answer.set_read_term(term());
    AnswerFrontEnd(entry.first, answer);
    return true;
  });
}

}  // namespace raft
