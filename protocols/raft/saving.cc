// Saves and restores a server for a recording's checkpoints, and describes it for the debugger.

#include <algorithm>
#include <sstream>

#include "protocols/raft/membership_commands.h"
#include "protocols/raft/server.h"

namespace raft {

using manyways::Delivery;
using manyways::Duration;
using manyways::Time;
using manyways::TimerId;

// There is no election campaign to restore: a campaign is a task, and no checkpoint is taken while a task is waiting.
Server::Server(const ServerState& saved)
    : ballot_(saved.ballot()),
      first_voters_(saved),
      known_disks_(saved),
      log_(saved),
      store_(saved.store()),
      applied_(saved.store().index()),
      snapshot_files_(saved.earlier_parts()),
      leader_(Address::FromBits(saved.leader())),
      leader_heard_at_(Duration(saved.leader_heard_at())),
      election_timer_{saved.election_timer()} {
  if (saved.has_front_end()) {
    front_end_ = std::make_unique<RedisFrontEnd>(static_cast<Replica&>(*this), saved.front_end());
  }
  if (!saved.has_leadership()) return;
  const ServerState::Leadership& led = saved.leadership();
  leadership_ = std::make_unique<Leadership>(Leadership{.durable = led.durable(),
                                                        .heartbeat = TimerId{led.heartbeat()},
                                                        .quorum_check = TimerId{led.quorum_check()},
                                                        .transfers = led.transfers(),
                                                        .round = led.round(),
                                                        .changes = Changes(led.changes()),
                                                        .successor = Address::FromBits(led.successor())});
  for (const ServerState::Follower& follower : led.followers()) {
    leadership_->followers[Address::Member(follower.member())] = {
        follower.next(),    follower.matched(),   follower.has_answered(), Time(Duration(follower.snapshot_due())),
        follower.denials(), follower.is_probed(), follower.round(),        Time(Duration(follower.heard_at()))};
  }
  for (const ServerState::Reader& reader : led.readers()) {
    leadership_->readers[Address::Member(reader.member())] = {reader.ticket(), reader.round()};
  }
  for (const ServerState::Waiting& client : led.clients()) {
    const Delivery delivery = client.is_call() ? Delivery::kRequest : Delivery::kPlain;
    leadership_->clients.emplace(
        client.index(), Caller{Address::FromBits(client.address()), delivery, client.reliable(), client.call()});
  }
}

// A checkpoint is taken in a single handler, so a large one would stall a leader for longer than the election time-out.
bool Server::CanSave() const {
  constexpr uint64_t kMaxWeight = 8 << 20;
  const auto is_sent_a_snapshot = [](const auto& entry) { return entry.second.transfer != nullptr; };
  const uint64_t held_bytes = front_end_ != nullptr ? front_end_->held_bytes() : 0;
  return store_.weight() + log_.growth() + held_bytes <= kMaxWeight && !saving_ && !incoming_ &&
         (!leads() || std::ranges::none_of(leadership_->followers, is_sent_a_snapshot));
}

ServerState Server::Save() const {
  ServerState saved;
  *saved.mutable_ballot() = ballot_;
  first_voters_.SaveTo(saved);
  known_disks_.SaveTo(saved);
  saved.mutable_store()->set_index(applied_);
  saved.mutable_store()->set_term(log_.TermAt(applied_));
  store_.WriteTo(*saved.mutable_store());
  *saved.mutable_earlier_parts() = snapshot_files_.earlier();
  saved.set_log_growth(log_.growth());
  saved.set_log_base(log_.base());
  saved.set_log_base_term(log_.TermAt(log_.base()));
  for (uint64_t index = log_.base() + 1; index <= log_.last_index(); ++index) *saved.add_log() = log_[index];
  saved.set_leader(leader_.bits());
  saved.set_leader_heard_at(leader_heard_at_.time_since_epoch().count());
  saved.set_election_timer(static_cast<uint64_t>(election_timer_));
  if (front_end_ != nullptr) *saved.mutable_front_end() = front_end_->Save();
  if (!leads()) return saved;

  ServerState::Leadership& led = *saved.mutable_leadership();
  led.set_durable(leadership_->durable);
  led.set_heartbeat(static_cast<uint64_t>(leadership_->heartbeat));
  led.set_quorum_check(static_cast<uint64_t>(leadership_->quorum_check));
  led.set_transfers(leadership_->transfers);
  for (const auto& [address, follower] : leadership_->followers) {
    ServerState::Follower& entry = *led.add_followers();
    entry.set_member(address.member());
    entry.set_next(follower.next);
    entry.set_matched(follower.matched);
    entry.set_has_answered(follower.has_answered);
    entry.set_denials(follower.denials);
    entry.set_is_probed(follower.is_probed);
    entry.set_round(follower.round);
    entry.set_heard_at(follower.heard_at.time_since_epoch().count());
    entry.set_snapshot_due(follower.snapshot_due.time_since_epoch().count());
  }
  led.set_round(leadership_->round);
  *led.mutable_changes() = leadership_->changes.state();
  led.set_successor(leadership_->successor.bits());
  for (const auto& [address, reader] : leadership_->readers) {
    ServerState::Reader& entry = *led.add_readers();
    entry.set_member(address.member());
    entry.set_ticket(reader.ticket);
    entry.set_round(reader.round);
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
  if (static_cast<uint32_t>(configuration().voters_size()) != Members("server").size()) {
    text << "\nvoters:";
    for (const uint32_t voter : configuration().voters()) text << " #" << voter;
  }
  if (!leads()) return text.str();
  if (const Change* const change = leadership_->changes.current()) text << "\nunder way: " << TextOf(change->request());
  for (const auto& [address, follower] : leadership_->followers) {
    text << '\n' << address << ": matches up to " << follower.matched << ", next " << follower.next;
  }
  return text.str();
}

}  // namespace raft
