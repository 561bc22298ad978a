// Two-phase commit with presumed abort, over datagrams. A participant that is in doubt asks the coordinator, and later
// its peers too. A transaction is decided with its value if it commits, and with kNoValue if it aborts.

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "api/manyways.h"
#include "tests/bugs/commit.pb.h"
#include "tests/bugs/service.h"

namespace bugs::commit {

constexpr Duration kRetryEvery = 50ms;
constexpr Duration kAskCoordinatorAfter = 100ms;
constexpr Duration kAskPeersAfter = 200ms;
constexpr Duration kVotingTime = 400ms;

struct Prepare {
  uint64_t id;
  uint64_t value;
};
struct Yes {
  uint64_t id;
};
struct No {
  uint64_t id;
};
struct Commit {
  uint64_t id;
};
struct Abort {
  uint64_t id;
};
struct Acknowledge {
  uint64_t id;
};
struct Inquire {
  uint64_t id;
};

// The coordinator's records.
struct Life {
  uint64_t number;
};
struct Decision {
  uint64_t id;
  uint64_t is_forgotten;
};

static bool Has(Bug bug) { return Node::Params<CommitParams>().bug() == bug; }

class Coordinator : public Node {
 public:
  using Messages = MessageList<Submit, Yes, No, Acknowledge, Inquire>;

  void OnStart() override {
    const Life life{Disk::Load<Life>("life").value_or(Life{}).number + 1};
    for (const Decision& decision : Disk::ReadLog<Decision>("decisions")) {
      committed_[decision.id] = {};
      if (decision.is_forgotten != 0) committed_.erase(decision.id);
    }
    CompactLog();
    Disk::Save("life", life);
    next_id_ = life.number << 32;
    Every(kRetryEvery, [this] { Retry(); });
  }

  void On(const Caller& client, const Submit& submit) {
    const uint64_t id = next_id_++;
    voting_[id] = {client, submit.value, Now() + kVotingTime, {}};
    SendToOthers(Members("participant"), Prepare{id, submit.value});
  }

  void On(Address participant, const Yes& yes) {
    if (!voting_.contains(yes.id)) return;
    Voting& voting = voting_[yes.id];
    voting.prepared.insert(participant);
    if (voting.prepared.size() < Members("participant").size()) return;
    Disk::AppendToLog("decisions", Decision{yes.id, 0});
    committed_[yes.id] = {};
    SendToOthers(Members("participant"), Commit{yes.id});
    ReplyTo(voting.client, Stored{yes.id});
    voting_.erase(yes.id);
  }

  void On(Address /*participant*/, const No& no) { GiveUp(no.id); }

  void On(Address participant, const Acknowledge& acknowledge) {
    if (!committed_.contains(acknowledge.id)) return;
    std::set<Address>& informed = committed_[acknowledge.id];
    informed.insert(participant);
    if (informed.size() < Members("participant").size()) return;
    Disk::AppendToLog("decisions", Decision{acknowledge.id, 1}, Disk::kAtNextSync);
    committed_.erase(acknowledge.id);
  }

  void On(Address participant, const Inquire& inquire) {
    if (committed_.contains(inquire.id)) return Send(participant, Commit{inquire.id});
    if (!voting_.contains(inquire.id)) Send(participant, Abort{inquire.id});
  }

 private:
  struct Voting {
    Caller client;
    uint64_t value = kNoValue;
    Time deadline;
    std::set<Address> prepared;
  };

  void CompactLog() const {
    std::vector<Decision> kept;
    kept.reserve(committed_.size());
    for (const auto& [id, informed] : committed_) kept.push_back({id, 0});
    if (!Has(COMPACTION_IN_PLACE)) return Disk::ReplaceLog("decisions", kept, Disk::kAtNextSync);
    Disk::Truncate("decisions", 0);
    for (const Decision& decision : kept) Disk::AppendToLog("decisions", decision);
  }

  void GiveUp(uint64_t id) {
    const auto voting = voting_.extract(id);
    if (!voting) return;
    SendToOthers(Members("participant"), Abort{id});
    ReplyTo(voting.mapped().client, kRefused);
  }

  void Retry() {
    while (!voting_.empty() && voting_.begin()->second.deadline <= Now()) GiveUp(voting_.begin()->first);
    for (const Address participant : Members("participant")) {
      for (const auto& [id, voting] : voting_) {
        if (!voting.prepared.contains(participant)) Send(participant, Prepare{id, voting.value});
      }
      for (const auto& [id, informed] : committed_) {
        if (!informed.contains(participant)) Send(participant, Commit{id});
      }
    }
  }

  uint64_t next_id_ = 0;
  std::map<uint64_t, Voting> voting_;
  std::map<uint64_t, std::set<Address>> committed_;  // With the participants that have acknowledged each.
};

// Has one lock, which a transaction holds while it is prepared.
class Participant : public Node {
 public:
  using Messages = MessageList<Prepare, Commit, Abort, Inquire>;

  void OnStart() override {
    for (const Branch& branch : Disk::ReadLog<Branch>("branches")) Apply(branch);
    if (holder_) AwaitOutcome();
  }

  void On(Address coordinator, const Prepare& prepare) {
    if (!branches_.contains(prepare.id)) {
      if (holder_) {
        Write(prepare.id, Branch::ABORTED, kNoValue, Disk::kBeforeSending);
      } else {
        Write(prepare.id, Branch::PREPARED, prepare.value, Disk::kBeforeSending);
        AwaitOutcome();
      }
    }
    if (branches_[prepare.id].state() == Branch::ABORTED) return Send(coordinator, No{prepare.id});
    Send(coordinator, Yes{prepare.id});
  }

  void On(Address sender, const Commit& commit) {
    // The coordinator forgets the transaction once it is acknowledged, and presumes from then on that it has aborted.
    const bool is_from_coordinator = Members("server").contains(sender);
    const bool is_lazy = Has(is_from_coordinator ? EARLY_ACKNOWLEDGEMENT : UNSYNCED_PEER_ANSWER);
    if (holder_ == commit.id) Resolve(Branch::COMMITTED, is_lazy ? Disk::kAtNextSync : Disk::kBeforeSending);
    if (is_from_coordinator) Send(sender, Acknowledge{commit.id});
  }

  void On(Address /*sender*/, const Abort& abort) {
    if (holder_ == abort.id) Resolve(Branch::ABORTED, Disk::kAtNextSync);
  }

  void On(Address peer, const Inquire& inquire) {
    // A participant that has not voted may still refuse, and so free its peer.
    if (!branches_.contains(inquire.id)) {
      Write(inquire.id, Branch::ABORTED, kNoValue, Has(UNSYNCED_REFUSAL) ? Disk::kAtNextSync : Disk::kBeforeSending);
    }
    const Branch::State state = branches_[inquire.id].state();
    if (state == Branch::COMMITTED) Send(peer, Commit{inquire.id});
    if (state == Branch::ABORTED) Send(peer, Abort{inquire.id});
  }

 private:
  void AwaitOutcome() {
    inquiries_ = Every(kRetryEvery, kAskCoordinatorAfter, [id = *holder_, since = Now()] {
      Send(Members("server")[0], Inquire{id});
      if (Now() - since >= kAskPeersAfter) SendToOthers(Members("participant"), Inquire{id});
    });
  }

  void Resolve(Branch::State outcome, Disk::Durability durability) {
    const Decided decided{*holder_, outcome == Branch::COMMITTED ? branches_[*holder_].value() : kNoValue};
    Publish(decided);
    Write(decided.index, outcome, decided.value, durability);
    Cancel(inquiries_);
  }

  void Write(uint64_t id, Branch::State state, uint64_t value, Disk::Durability durability) {
    Branch branch;
    branch.set_id(id);
    branch.set_state(state);
    branch.set_value(value);
    Disk::AppendToLog("branches", branch, durability);
    Apply(branch);
  }

  void Apply(const Branch& branch) {
    branches_[branch.id()] = branch;
    if (holder_ == branch.id()) holder_.reset();
    if (branch.state() == Branch::PREPARED) holder_ = branch.id();
  }

  std::map<uint64_t, Branch> branches_;
  std::optional<uint64_t> holder_;
  manyways::TimerId inquiries_{};
};

}  // namespace bugs::commit

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("commit")
      .SetParams<bugs::commit::CommitParams>()
      .AddRole<bugs::commit::Coordinator>("server")
      .AddRole<bugs::commit::Participant>("participant")
      .AddRole<bugs::Client>("client")
      .Always<bugs::Agreement>("agreement")
      .Eventually<bugs::Progress>("progress");
}
