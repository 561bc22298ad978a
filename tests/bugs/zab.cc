// Atomic broadcast in the manner of Zab. A server wins an epoch, makes its followers' histories equal to its own, and
// then broadcasts. Histories and proposals travel over connections, and everything else as datagrams.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <tuple>
#include <vector>

#include "api/manyways.h"
#include "tests/bugs/service.h"
#include "tests/bugs/zab.pb.h"

namespace bugs::zab {

struct Epochs {
  uint64_t accepted;  // The server takes no part in any earlier epoch.
  uint64_t current;   // The last epoch whose leader's history the server has taken over.
};

// How recent a history is.
struct Position {
  uint64_t epoch;
  uint64_t length;
};

struct NewEpoch {
  uint64_t epoch;
  Position position;
};
struct AckEpoch {
  uint64_t epoch;
};
struct Ping {
  uint64_t epoch;
  uint64_t delivered;
};
struct FollowerInfo {
  uint64_t epoch;
  uint64_t delivered;
};
struct Proposal {
  uint64_t epoch;
  uint64_t index;
  uint64_t value;
};
struct Ack {
  uint64_t epoch;
  uint64_t length;
};

static bool Has(Bug bug) { return Node::Params<ZabParams>().bug() == bug; }

class Server : public Node {
 public:
  using Messages = MessageList<Submit, NewEpoch, AckEpoch, Ping, FollowerInfo, NewLeader, Proposal, Ack>;

  void OnStart() override {
    epochs_ = Disk::Load<Epochs>("epochs").value_or(Epochs{});
    history_ = Disk::ReadLog<Transaction>("history");
    AwaitLeader();
  }

  // Discovery.

  void On(Address candidate, const NewEpoch& proposed) {
    if (proposed.epoch <= epochs_.accepted) return;
    AcceptEpoch(proposed.epoch);
    const Position own = OwnPosition();
    if (std::tie(proposed.position.epoch, proposed.position.length) < std::tie(own.epoch, own.length)) return;
    AwaitLeader();
    Send(candidate, AckEpoch{proposed.epoch});
  }

  void On(Address voter, const AckEpoch& ack) {
    if (role_ != Role::kCandidate || ack.epoch != epochs_.accepted) return;
    voters_.insert(voter);
    if (voters_.size() < Majority()) return;
    role_ = Role::kLeader;
    epochs_.current = epochs_.accepted;
    Disk::Save("epochs", epochs_);
    Cancel(timer_);
    timer_ = Every(50ms, 0ms, [this] { SendToOthers(Members("server"), Ping{epochs_.accepted, delivered_}); });
  }

  // Synchronisation.

  void On(Address leader, const Ping& ping) {
    if (ping.epoch < epochs_.accepted) return;
    if (ping.epoch > epochs_.accepted) AcceptEpoch(ping.epoch);
    AwaitLeader();
    if (role_ != Role::kFollower) return Send(leader, FollowerInfo{ping.epoch, delivered_});
    Deliver(ping.delivered);
    if (!Has(UNREPEATED_ACK)) Send(leader, Ack{ping.epoch, history_.size()});
  }

  void On(Address follower, const FollowerInfo& info) {
    if (role_ != Role::kLeader || info.epoch != epochs_.accepted) return;
    NewLeader sync;
    sync.set_epoch(info.epoch);
    sync.set_first(std::min<uint64_t>(info.delivered, history_.size()));
    for (uint64_t index = sync.first(); index < history_.size(); ++index) *sync.add_transactions() = history_[index];
    if (SendReliably(follower, sync)) followers_.insert(follower);
  }

  void On(Address leader, const NewLeader& sync) {
    if (sync.epoch() != epochs_.accepted || sync.first() > history_.size()) return;
    const bool is_longer = sync.first() + sync.transactions_size() > history_.size();
    const bool is_new_epoch = epochs_.current != sync.epoch();
    const Disk::Durability durability = Has(UNSYNCED_HISTORY) ? Disk::kAtNextSync : Disk::kBeforeSending;
    epochs_.current = sync.epoch();
    if (Has(EPOCH_BEFORE_HISTORY)) Disk::Save("epochs", epochs_);
    if (is_longer || is_new_epoch) {
      history_.resize(sync.first());
      history_.insert(history_.end(), sync.transactions().begin(), sync.transactions().end());
      WriteHistory(durability);
    }
    // The epoch vouches for the history in elections, so it must not reach the disk first.
    if (!Has(EPOCH_BEFORE_HISTORY)) Disk::Save("epochs", epochs_, durability);
    role_ = Role::kFollower;
    Send(leader, Ack{sync.epoch(), history_.size()});
  }

  // Broadcast.

  void On(const Caller& client, const Submit& submit) {
    if (role_ != Role::kLeader || !IsEstablished()) {
      ReplyTo(client, kRefused);
      return;
    }
    const Proposal proposal{epochs_.accepted, history_.size(), submit.value};
    clients_[proposal.index] = client;
    Append(proposal);
    // A follower that misses a proposal notices the gap at the next one.
    for (const Address follower : followers_) std::ignore = SendReliably(follower, proposal);
  }

  void On(Address leader, const Proposal& proposal) {
    if (role_ != Role::kFollower || proposal.epoch != epochs_.accepted) return;
    if (proposal.index > history_.size()) role_ = Role::kLooking;
    if (proposal.index != history_.size()) return;
    Append(proposal);
    Send(leader, Ack{proposal.epoch, history_.size()});
  }

  void On(Address follower, const Ack& ack) {
    if (role_ != Role::kLeader || (ack.epoch != epochs_.accepted && !Has(STALE_ACK))) return;
    acknowledged_[follower] = std::max(acknowledged_[follower], ack.length);
    if (!IsEstablished()) return;
    std::vector<uint64_t> lengths = {history_.size()};
    for (const auto& [server, length] : acknowledged_) lengths.push_back(length);
    std::ranges::sort(lengths, std::greater());
    Deliver(lengths[Majority() - 1]);
  }

 private:
  enum class Role : uint8_t { kLooking, kCandidate, kLeader, kFollower };

  void AwaitLeader() {
    Cancel(timer_);
    timer_ = After(Random().Between(150ms, 300ms), [this] { Campaign(); });
  }

  void Campaign() {
    AcceptEpoch(epochs_.accepted + 1);
    role_ = Role::kCandidate;
    voters_ = {Self()};
    SendToOthers(Members("server"), NewEpoch{epochs_.accepted, OwnPosition()});
    AwaitLeader();
  }

  void AcceptEpoch(uint64_t epoch) {
    if (role_ == Role::kLeader) AwaitLeader();
    role_ = Role::kLooking;
    followers_.clear();
    if (!Has(KEPT_ACKS)) acknowledged_.clear();
    clients_.clear();
    epochs_.accepted = epoch;
    Disk::Save("epochs", epochs_);
  }

  Position OwnPosition() const {
    if (Has(ELECTION_BY_ZXID)) return {history_.empty() ? 0 : history_.back().epoch(), history_.size()};
    return {epochs_.current, history_.size()};
  }

  // Whether a majority has taken over this leader's history.
  bool IsEstablished() const { return acknowledged_.size() + 1 >= Majority(); }

  void WriteHistory(Disk::Durability durability) const {
    if (!Has(REWRITE_IN_PLACE)) return Disk::ReplaceLog("history", history_, durability);
    Disk::Truncate("history", 0);
    for (const Transaction& transaction : history_) Disk::AppendToLog("history", transaction);
  }

  void Append(const Proposal& proposal) {
    Transaction& transaction = history_.emplace_back();
    transaction.set_epoch(proposal.epoch);
    transaction.set_value(proposal.value);
    Disk::AppendToLog("history", transaction);
  }

  void Deliver(uint64_t length) {
    for (; delivered_ < std::min<uint64_t>(length, history_.size()); ++delivered_) {
      Publish(Decided{delivered_, history_[delivered_].value()});
      if (const auto client = clients_.extract(delivered_)) ReplyTo(client.mapped(), Stored{delivered_});
    }
  }

  Epochs epochs_{};
  std::vector<Transaction> history_;

  Role role_ = Role::kLooking;
  uint64_t delivered_ = 0;
  manyways::TimerId timer_{};
  std::set<Address> voters_;
  std::set<Address> followers_;
  std::map<Address, uint64_t> acknowledged_;
  std::map<uint64_t, Caller> clients_;  // By the index of their transactions.
};

}  // namespace bugs::zab

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("zab")
      .SetParams<bugs::zab::ZabParams>()
      .AddRole<bugs::zab::Server>("server")
      .AddRole<bugs::Client>("client")
      .Always<bugs::Agreement>("agreement")
      .Eventually<bugs::Progress>("progress")
      .Eventually<bugs::CaughtUp>("caught_up");
}
