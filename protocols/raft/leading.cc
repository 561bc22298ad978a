#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include "protocols/raft/client.h"
#include "protocols/raft/facts.h"
#include "protocols/raft/server.h"

namespace raft {
namespace {

using manyways::Disk;

// The rest of a datagram is for the request's own fields.
constexpr size_t kMaxEntryBytes = manyways::kMaxDatagramBytes - 100;
constexpr size_t kMaxEntryBytesOverConnection = 1 << 20;
// A leader whose followers are this far behind ignores clients.
constexpr uint64_t kMostUncommitted = 10'000;
// So many refusals in a row of entries that a follower has acknowledged are no mere stragglers.
constexpr uint32_t kMaxDenials = 16;

// As if the entries were large.
const manyways::FaultPoint kSmallBatch("small_batch");

}  // namespace

void Server::Lead() {
  Log() << "leads term " << term();
  Publish(Leads{term(), log_.last_index(), log_.last_term()});
  Cancel(election_timer_);
  if (incoming_) AbandonSnapshot();
  leadership_ = std::make_unique<Leadership>();
  UpdateFollowers();
  leadership_->heartbeat = Every(manyways::ToDuration(params().heartbeat()), HeartbeatDue{});
  leadership_->quorum_check = Every(2 * LeastTimeout(params()), QuorumCheckDue{});
  // Only an entry of its own term lets it commit those of earlier ones.
  Propose(Entry());
}

void Server::StopLeading() {
  Cancel(leadership_->heartbeat);
  Cancel(leadership_->quorum_check);
  leadership_.reset();
  AwaitLeader();
}

void Server::On(const HeartbeatDue& /*due*/) {
  UpdateFollowers();
  for (auto& [address, follower] : leadership_->followers) Replicate(address, follower);
  if (ServesRedis()) BeginRound();
  NotifyOutsiders();
  garbage_.FreeSome();
  AdvanceMembership();
}

// A leader that is heard but cannot hear would otherwise keep everybody from electing another.
void Server::On(const QuorumCheckDue& /*due*/) {
  size_t reachable = IsVoter(configuration(), Self()) ? 1 : 0;
  for (auto& [address, follower] : leadership_->followers) {
    reachable += std::exchange(follower.has_answered, false) && IsVoter(configuration(), address) ? 1 : 0;
    if (follower.transfer) follower.transfer->AskIfSilent();
  }
  if (reachable >= Majority(configuration())) return;
  Publish(LostItsQuorum{});
  StopLeading();
}

void Server::On(const Caller& client, const Command& command) {
  if (command.ticket() != 0 || !command.writes().empty()) {
    if (IsServer(client) && client.reliable) TakeFromFrontEnd(client, command);
  } else if (!leads() && leader_ && command.asks_for_relay()) {
    Spawn(Relay(client, leader_, command));
  } else if (!leads()) {
    Answer answer;
    answer.set_status(Answer::NOT_LEADER);
    if (leader_) answer.set_leader(leader_.member());
    ReplyTo(client, answer);
  } else if (command.ByteSizeLong() <= kMostBytes + 100 && !IsTooFarAhead()) {
    if (leadership_->successor) return;
    // A client that relays goes on retrying. With an entry for each attempt, a slow leader would fall ever further
    // behind.
    const auto earlier = command.asks_for_relay() || IsServer(client) ? UncommittedAttemptAt(command) : std::nullopt;
    leadership_->clients.emplace(earlier.value_or(log_.last_index() + 1), client);
    if (!earlier) Propose(command);
  }
}

std::optional<uint64_t> Server::UncommittedAttemptAt(const Command& command) const {
  if (command.session() == 0) return std::nullopt;
  for (uint64_t index = applied_ + 1; index <= log_.last_index(); ++index) {
    const Command& logged = log_[index].command();
    if (logged.session() == command.session() && logged.sequence() == command.sequence()) return index;
  }
  return std::nullopt;
}

manyways::Task<> Server::Relay(Caller client, Address leader, Command command) {
  if (command.ByteSizeLong() > kMostBytes + 100) co_return;
  command.clear_asks_for_relay();
  const manyways::Duration patience = kMostOpenAttempts * manyways::ToDuration(params().retry_after());
  const manyways::Result<Answer> answer = co_await Call<Answer>(leader, command, patience);
  if (answer) ReplyTo(client, *answer);
}

bool Server::IsTooFarAhead() const { return log_.last_index() - applied_ >= kMostUncommitted; }

void Server::Propose(const Command& command) {
  Entry entry;
  *entry.mutable_command() = command;
  Propose(std::move(entry));
}

void Server::Propose(Entry entry) {
  entry.set_index(log_.last_index() + 1);
  entry.set_term(term());
  // The followers write while the leader does. It counts itself once its own write is durable.
  log_.Put(entry, Disk::kAtNextSync);
  Disk::Sync(Durable{entry.index(), term()});
  for (auto& [address, follower] : leadership_->followers) {
    if (follower.next == entry.index() && !follower.is_probed) Replicate(address, follower);
  }
}

void Server::On(const Durable& write) {
  if (!leads() || term() != write.term) return;
  leadership_->durable = write.index;
  AdvanceCommit();
  AdvanceMembership();
}

// It takes what it sends for received. If that is wrong, the follower refuses the next request.
void Server::Replicate(Address to, Follower& follower) {
  if (follower.next <= log_.base()) {
    if (!follower.transfer && Now() >= follower.snapshot_due && HasRoom(to)) BeginTransfer(to, follower);
    follower.next = log_.last_index() + 1;
    return;
  }
  // The log may have large entries from a time when the servers had a Redis port.
  const bool is_reliable =
      ServesRedis() || (follower.next <= log_.last_index() && log_[follower.next].ByteSizeLong() + 3 > kMaxEntryBytes);
  if (is_reliable && !HasRoom(to)) return;
  const size_t most_bytes = is_reliable ? kMaxEntryBytesOverConnection : kMaxEntryBytes;
  AppendEntries request;
  request.set_term(term());
  request.set_previous_index(follower.next - 1);
  request.set_previous_term(log_.TermAt(follower.next - 1));
  request.set_commit_index(applied_);
  request.set_first_voters(first_voters_.CountToTell());
  for (size_t bytes = 0; follower.next <= log_.last_index() && !follower.is_probed; ++follower.next) {
    bytes += log_[follower.next].ByteSizeLong() + 3;
    if (!request.entries().empty() && (bytes > most_bytes || kSmallBatch.Strikes())) break;
    *request.add_entries() = log_[follower.next];
  }
  request.set_hands_over(to == leadership_->successor && follower.next > log_.last_index());
  is_reliable ? static_cast<void>(SendReliably(to, request)) : Send(to, request);
}

void Server::On(Address from, const Appended& reply) {
  // A server that has been removed cannot depose the leader with its term.
  if (!IsServer(from) || from == Self() || (leads() && !leadership_->followers.contains(from))) return;
  NoteTerm(reply.term());
  if (!leads() || reply.term() != term() || reply.index() > log_.last_index()) return;
  TakeReply(from, leadership_->followers.at(from), reply);
  AdvanceMembership();
}

void Server::TakeReply(Address from, Follower& follower, const Appended& reply) {
  follower.heard_at = Now();
  // A follower that gets heartbeats, but whose connection does not come back, is of no use for a quorum.
  if (reply.round() == 0 || !follower.is_probed) follower.has_answered = true;
  if (reply.round() != 0) {
    follower.round = std::max(follower.round, reply.round());
    AnswerReaders();
    if (front_end_ != nullptr) front_end_->Advance();
    return;
  }
  if (reply.has_receipt()) TakeReceipt(follower, reply.receipt());
  if (reply.has_receipt() && !reply.matches()) return;
  if (reply.matches()) {
    if (follower.transfer && reply.index() >= log_.base()) EndTransfer(follower);
    follower.denials = 0;
    follower.matched = std::max(follower.matched, reply.index());
    follower.next = std::max(follower.next, follower.matched + 1);
    follower.is_probed = follower.is_probed && follower.next > follower.matched + 1;
    AdvanceCommit();
  } else {
    if (reply.index() < follower.matched && ++follower.denials > kMaxDenials) {
      Log(manyways::Severity::kWarning) << from << " has lost entries that it had acknowledged, and gets them again";
      follower.matched = 0;
    }
    const uint64_t next = std::max(follower.matched, reply.index()) + 1;
    // Every request that was under way is refused. Sending all the entries again for each would flood the connection.
    if (follower.is_probed && next >= follower.next) return;
    follower.next = std::min(follower.next, next);
    follower.is_probed = ServesRedis();
  }
  if (follower.next <= log_.last_index()) Replicate(from, follower);
}

uint64_t Server::ReachedByMajority(uint64_t own, uint64_t Follower::* value) const {
  std::vector<uint64_t> values;
  values.reserve(configuration().voters_size());
  for (const uint32_t voter : configuration().voters()) {
    const auto follower = leadership_->followers.find(Address::Member(voter));
    const bool is_follower = follower != leadership_->followers.end();
    values.push_back(is_follower ? follower->second.*value : voter == Self().member() ? own : 0);
  }
  std::ranges::sort(values, std::greater());
  return values[Majority(configuration()) - 1];
}

void Server::AdvanceCommit() {
  const uint64_t index = ReachedByMajority(leadership_->durable, &Follower::matched);
  // An entry of an earlier term can still be overwritten although a majority has it.
  if (index > applied_ && log_.TermAt(index) == term()) CommitThrough(index);
}

}  // namespace raft
