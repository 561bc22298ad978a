// A server as a recording's checkpoints hold it, and as the debugger shows it.

#include <sstream>

#include "protocols/raft/server.h"

namespace raft {

using manyways::Delivery;
using manyways::Duration;
using manyways::Time;
using manyways::TimerId;

// No campaign is under way, since a task rules a checkpoint out.
Server::Server(const ServerState& saved)
    : ballot_(saved.ballot()),
      log_(saved),
      store_(saved.store()),
      applied_(saved.store().index()),
      leader_(Address::FromBits(saved.leader())),
      leader_heard_at_(Duration(saved.leader_heard_at())),
      election_timer_{saved.election_timer()} {
  if (!saved.has_leadership()) return;
  const ServerState::Leadership& led = saved.leadership();
  leadership_ = std::make_unique<Leadership>(Leadership{
      .durable = led.durable(), .heartbeat = TimerId{led.heartbeat()}, .quorum_check = TimerId{led.quorum_check()}});
  for (const ServerState::Follower& follower : led.followers()) {
    leadership_->followers[Address::Member(follower.member())] = {
        follower.next(), follower.matched(), follower.has_answered(), Time(Duration(follower.snapshot_due()))};
  }
  for (const ServerState::Waiting& client : led.clients()) {
    leadership_->clients[client.index()] = {Address::FromBits(client.address()),
                                            client.is_call() ? Delivery::kRequest : Delivery::kPlain, client.reliable(),
                                            client.call()};
  }
}

ServerState Server::Save() const {
  ServerState saved;
  *saved.mutable_ballot() = ballot_;
  *saved.mutable_store() = TakeSnapshot();
  saved.set_log_base(log_.base());
  saved.set_log_base_term(log_.TermAt(log_.base()));
  for (uint64_t index = log_.base() + 1; index <= log_.last_index(); ++index) *saved.add_log() = log_[index];
  saved.set_leader(leader_.bits());
  saved.set_leader_heard_at(leader_heard_at_.time_since_epoch().count());
  saved.set_election_timer(static_cast<uint64_t>(election_timer_));
  if (!leads()) return saved;

  ServerState::Leadership& led = *saved.mutable_leadership();
  led.set_durable(leadership_->durable);
  led.set_heartbeat(static_cast<uint64_t>(leadership_->heartbeat));
  led.set_quorum_check(static_cast<uint64_t>(leadership_->quorum_check));
  for (const auto& [address, follower] : leadership_->followers) {
    ServerState::Follower& entry = *led.add_followers();
    entry.set_member(address.member());
    entry.set_next(follower.next);
    entry.set_matched(follower.matched);
    entry.set_has_answered(follower.has_answered);
    entry.set_snapshot_due(follower.snapshot_due.time_since_epoch().count());
  }
  for (const auto& [index, client] : leadership_->clients) {
    ServerState::Waiting& entry = *led.add_clients();
    entry.set_index(index);
    entry.set_address(client.address.bits());
    entry.set_is_call(client.delivery == Delivery::kRequest);
    entry.set_reliable(client.reliable);
    entry.set_call(client.call);
  }
  return saved;
}

std::string Server::DescribeState() const {
  std::ostringstream text;
  leads() ? text << "leads" : text << "follows " << leader_;
  text << " in term " << term();
  if (ballot_.has_voted_for()) text << ", and voted for #" << ballot_.voted_for();
  text << "\nlog: up to " << log_.last_index() << " of term " << log_.last_term() << ", applied up to " << applied_
       << ", snapshot up to " << log_.base();
  if (!leads()) return text.str();
  for (const auto& [address, follower] : leadership_->followers) {
    text << '\n' << address << ": matches up to " << follower.matched << ", next " << follower.next;
  }
  return text.str();
}

}  // namespace raft
