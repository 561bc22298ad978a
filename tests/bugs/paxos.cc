// Multi-Paxos over datagrams. Every server is an acceptor and a learner, and one that hears no leader tries to lead.

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "api/manyways.h"
#include "tests/bugs/paxos.pb.h"
#include "tests/bugs/service.h"

namespace bugs::paxos {

// Both keep a message within a datagram.
constexpr uint64_t kMostOpenSlots = 32;
constexpr int kMostTaught = 100;

struct Prepare {
  uint64_t ballot;
  uint64_t chosen;  // The number of slots whose values the sender knows.
};
struct Accept {
  uint64_t ballot;
  uint64_t slot;
  uint64_t value;
};
struct Accepted {
  uint64_t ballot;
  uint64_t slot;
};
struct Heartbeat {
  uint64_t ballot;
  uint64_t chosen;
};
struct Behind {
  uint64_t chosen;
};

static bool Has(Bug bug) { return Node::Params<PaxosParams>().bug() == bug; }

// A new leader adopts the vote of the highest rank. A ballot is its round times the number of servers, plus its owner.
static uint64_t RankOf(const Vote& vote) {
  return Has(COMPARES_ROUNDS) ? vote.ballot() / Node::Members("server").size() : vote.ballot();
}

class Server : public Node {
 public:
  using Messages = MessageList<Submit, Prepare, Promise, Accept, Accepted, Heartbeat, Behind, Chosen>;

  void OnStart() override {
    for (const Record& record : Disk::ReadLog<Record>("log")) {
      if (Has(RECOVERS_FIRST_VOTE) && record.has_vote() && votes_.contains(record.vote().slot())) continue;
      Apply(record);
    }
    Follow();
  }

  void On(const Caller& client, const Submit& submit) {
    if (role_ != Role::kLeader || proposals_.size() >= kMostOpenSlots) {
      ReplyTo(client, kRefused);
      return;
    }
    Propose(proposals_.empty() ? chosen_.size() : proposals_.rbegin()->first + 1, submit.value, client);
  }

  void On(Address candidate, const Prepare& prepare) {
    if (prepare.ballot < promised_) return;
    RaisePromise(prepare.ballot, Has(UNSYNCED_PROMISE) ? Disk::kAtNextSync : Disk::kBeforeSending);
    // The votes for chosen slots are gone, so a candidate that lacks one of those gets no promise.
    const bool is_behind = prepare.chosen < chosen_.size();
    if (!is_behind || role_ != Role::kFollower) Follow();
    if (is_behind) return Teach(candidate, prepare.chosen);
    Send(candidate, MakePromise());
  }

  void On(Address acceptor, const Promise& promise) {
    if (role_ != Role::kCandidate) return;
    if (promise.ballot() != promised_ && !Has(STALE_PROMISE)) return;
    for (const Vote& vote : promise.votes()) {
      Vote& best = reported_[vote.slot()];
      if (RankOf(vote) > RankOf(best)) best = vote;
    }
    promisers_.insert(acceptor);
    if (promisers_.size() >= Majority()) Lead();
  }

  void On(Address leader, const Accept& accept) {
    if (accept.slot < chosen_.size()) return Teach(leader, accept.slot);
    if (!Obey(accept.ballot) || accept.slot >= chosen_.size() + kMostOpenSlots) return;
    CastVote(accept);
    Send(leader, Accepted{accept.ballot, accept.slot});
  }

  void On(Address acceptor, const Accepted& accepted) {
    if (role_ != Role::kLeader || !proposals_.contains(accepted.slot)) return;
    if (accepted.ballot != promised_ && !Has(STALE_ACCEPTED)) return;
    proposals_[accepted.slot].acceptors.insert(acceptor);
    while (proposals_.contains(chosen_.size()) && proposals_[chosen_.size()].acceptors.size() >= Majority()) {
      const Proposal& proposal = proposals_[chosen_.size()];
      if (proposal.client) ReplyTo(*proposal.client, Stored{chosen_.size()});
      Learn(proposal.value);
    }
  }

  void On(Address leader, const Heartbeat& heartbeat) {
    if (!Obey(heartbeat.ballot)) return;
    while (chosen_.size() < heartbeat.chosen) {
      const auto vote = votes_.find(chosen_.size());
      if (vote == votes_.end() || (vote->second.ballot() != heartbeat.ballot && !Has(LEARNS_ANY_VOTE))) {
        return Send(leader, Behind{chosen_.size()});
      }
      Learn(vote->second.value());
    }
  }

  void On(Address learner, const Behind& behind) { Teach(learner, behind.chosen); }

  void On(Address /*teacher*/, const Chosen& chosen) {
    const uint64_t end = chosen.first() + chosen.values_size();
    if (chosen.first() > chosen_.size() || end <= chosen_.size()) return;
    // A leader's heartbeat says that its own proposals were chosen, which need not be true of these slots.
    if (role_ == Role::kCandidate || (role_ == Role::kLeader && !Has(TAUGHT_LEADER))) Follow();
    while (chosen_.size() < end) Learn(chosen.values(static_cast<int>(chosen_.size() - chosen.first())));
  }

 private:
  enum class Role : uint8_t { kFollower, kCandidate, kLeader };

  struct Proposal {
    uint64_t value = kNoValue;
    std::optional<Caller> client;
    std::set<Address> acceptors;
  };

  void Become(Role role) {
    role_ = role;
    proposals_.clear();
    Cancel(timer_);
    timer_ = role == Role::kLeader ? Every(50ms, 0ms, [this] { SendHeartbeats(); })
                                   : After(Random().Between(150ms, 300ms), [this] { Campaign(); });
  }
  void Follow() { Become(Role::kFollower); }

  // Follows the leader of `ballot`, or returns false if a promise forbids that.
  bool Obey(uint64_t ballot) {
    if (ballot < promised_) return false;
    if (Has(UNLOGGED_PROMISE)) promised_ = ballot;
    if (!Has(ACCEPT_KEEPS_PROMISE)) RaisePromise(ballot);
    Follow();
    return true;
  }

  void Campaign() {
    const uint64_t servers = Members("server").size();
    RaisePromise((promised_ / servers + 1) * servers + Self().member());
    Become(Role::kCandidate);
    promisers_.clear();
    reported_.clear();
    SendToOthers(Members("server"), Prepare{promised_, chosen_.size()});
    On(Self(), MakePromise());
  }

  void Lead() {
    Become(Role::kLeader);
    const uint64_t end = reported_.empty() ? 0 : reported_.rbegin()->first + 1;
    for (uint64_t slot = chosen_.size(); slot < end; ++slot) {
      if (reported_.contains(slot)) {
        Propose(slot, reported_[slot].value(), std::nullopt);
      } else if (!Has(UNFILLED_GAP)) {
        Propose(slot, kNoValue, std::nullopt);
      }
    }
  }

  void Propose(uint64_t slot, uint64_t value, const std::optional<Caller>& client) {
    proposals_[slot] = {value, client, {Self()}};
    CastVote({promised_, slot, value});
    SendToOthers(Members("server"), Accept{promised_, slot, value});
  }

  void SendHeartbeats() {
    SendToOthers(Members("server"), Heartbeat{promised_, chosen_.size()});
    for (const auto& [slot, proposal] : proposals_) {
      if (proposal.acceptors.size() >= Majority()) continue;
      SendToOthers(Members("server"), Accept{promised_, slot, proposal.value});
    }
  }

  Promise MakePromise() const {
    Promise promise;
    promise.set_ballot(promised_);
    for (const auto& [slot, vote] : votes_) *promise.add_votes() = vote;
    return promise;
  }

  void Teach(Address learner, uint64_t first) const {
    Chosen chosen;
    chosen.set_first(first);
    for (uint64_t slot = first; slot < chosen_.size() && chosen.values_size() < kMostTaught; ++slot) {
      chosen.add_values(chosen_[slot]);
    }
    Send(learner, chosen);
  }

  void RaisePromise(uint64_t ballot, Disk::Durability durability = Disk::kBeforeSending) {
    if (ballot == promised_) return;
    Record record;
    record.set_promised(ballot);
    Write(record, durability);
  }

  void CastVote(const Accept& accept) {
    bool is_lazy = Has(UNSYNCED_EMPTY_VOTE) && accept.value == kNoValue;
    if (const auto vote = votes_.find(accept.slot); vote != votes_.end()) {
      const bool is_repeated =
          Has(KEEPS_OLD_BALLOT) ? vote->second.value() == accept.value : vote->second.ballot() == accept.ballot;
      if (is_repeated) return;
      if (Has(UNSYNCED_REVOTE)) is_lazy = vote->second.value() == accept.value;
    }
    Record record;
    record.mutable_vote()->set_slot(accept.slot);
    record.mutable_vote()->set_ballot(accept.ballot);
    record.mutable_vote()->set_value(accept.value);
    const bool is_in_background = Has(EARLY_OWN_VOTE) && role_ == Role::kLeader;
    Write(record, is_lazy || is_in_background ? Disk::kAtNextSync : Disk::kBeforeSending);
    if (is_in_background) Disk::Sync([] {});
  }

  void Learn(uint64_t value) {
    Publish(Decided{chosen_.size(), value});
    proposals_.erase(chosen_.size());
    Record record;
    record.set_chosen(value);
    Write(record, Disk::kAtNextSync);
  }

  void Write(const Record& record, Disk::Durability durability) {
    Disk::AppendToLog("log", record, durability);
    Apply(record);
  }

  void Apply(const Record& record) {
    if (record.has_promised()) promised_ = record.promised();
    if (record.has_vote()) votes_[record.vote().slot()] = record.vote();
    if (record.has_chosen()) {
      votes_.erase(chosen_.size());
      chosen_.push_back(record.chosen());
    }
  }

  uint64_t promised_ = 0;           // A candidate's or leader's own ballot.
  std::map<uint64_t, Vote> votes_;  // By slot, for the slots after `chosen_`.
  std::vector<uint64_t> chosen_;

  Role role_ = Role::kFollower;
  manyways::TimerId timer_{};
  std::set<Address> promisers_;
  std::map<uint64_t, Vote> reported_;
  std::map<uint64_t, Proposal> proposals_;
};

}  // namespace bugs::paxos

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("paxos")
      .SetParams<bugs::paxos::PaxosParams>()
      .AddRole<bugs::paxos::Server>("server")
      .AddRole<bugs::Client>("client")
      .Always<bugs::Agreement>("agreement")
      .Eventually<bugs::Progress>("progress")
      .Eventually<bugs::CaughtUp>("caught_up");
}
