// Viewstamped Replication with a disk. The replicas take turns as the primary, and one that has lost its disk recovers
// from the others. Logs travel over connections, and everything else as datagrams.

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <tuple>
#include <vector>

#include "api/manyways.h"
#include "tests/bugs/service.h"
#include "tests/bugs/vr.pb.h"

namespace bugs::vr {

// View 0 has no primary. It lasts until every replica has saved it, so an empty disk in a later view is a lost one.
struct Views {
  uint64_t current;
  uint64_t normal;  // The last view whose primary's log the replica has taken over.
};
struct Operation {
  uint64_t value;
};

struct Prepare {
  uint64_t view;
  uint64_t index;
  uint64_t value;
};
struct PrepareOk {
  uint64_t view;
  uint64_t length;
};
struct Commit {
  uint64_t view;
  uint64_t committed;
  uint64_t length;
};
struct StartViewChange {
  uint64_t view;
};
struct DoViewChange {
  Views views;
  uint64_t length;
};
struct GetState {
  uint64_t view;
  uint64_t first;
};
struct Recovery {
  uint64_t nonce;
};
struct RecoveryResponse {
  uint64_t nonce;
  uint64_t view;
  uint64_t is_recovering;
};

static bool Has(Bug bug) { return Node::Params<VrParams>().bug() == bug; }

// Whether the log of `vote` is less recent than that of `other`.
static bool IsOlder(const DoViewChange& vote, const DoViewChange& other) {
  if (Has(LONGEST_LOG_WINS)) return vote.length < other.length;
  return std::tie(vote.views.normal, vote.length) < std::tie(other.views.normal, other.length);
}

class Replica : public Node {
 public:
  using Messages = MessageList<Submit, Prepare, PrepareOk, Commit, StartViewChange, DoViewChange, GetState, NewState,
                               Recovery, RecoveryResponse>;

  void OnStart() override {
    const std::optional<Views> saved = Disk::Load<Views>("views");
    is_recovering_ = !saved;
    views_ = saved.value_or(Views{});
    if (saved) log_ = Disk::ReadLog<Operation>("log");
    nonce_ = Random().Bits();
    Every(50ms, Random().Between(0ms, 50ms), [this] { Tick(); });
    if (views_.current > 0) AwaitPrimary();
  }

  // Normal operation.

  void On(const Caller& client, const Submit& submit) {
    if (!Leads()) {
      ReplyTo(client, kRefused);
      return;
    }
    const Prepare prepare{views_.current, log_.size(), submit.value};
    clients_[prepare.index] = client;
    Append(prepare.value);
    SendToOthers(Members("server"), prepare);
  }

  void On(Address primary, const Prepare& prepare) {
    if (!IsNormal() || prepare.view != views_.current || prepare.index != log_.size()) return;
    Append(prepare.value);
    Send(primary, PrepareOk{prepare.view, log_.size()});
  }

  void On(Address backup, const PrepareOk& ok) {
    if (!Leads() || ok.view != views_.current) return;
    acknowledged_[backup] = std::max(acknowledged_[backup], ok.length);
    std::vector<uint64_t> lengths = {log_.size()};
    for (const auto& [replica, length] : acknowledged_) lengths.push_back(length);
    std::ranges::sort(lengths, std::greater());
    if (lengths.size() >= Majority()) Execute(lengths[Majority() - 1]);
  }

  void On(Address primary, const Commit& commit) {
    if (!Join(commit.view)) return;
    AwaitPrimary();
    if (!IsNormal()) return Send(primary, GetState{commit.view, committed_});
    Execute(commit.committed);
    if (commit.length > log_.size()) return Send(primary, GetState{commit.view, log_.size()});
    Send(primary, PrepareOk{commit.view, log_.size()});
  }

  // View change.

  void On(Address replica, const StartViewChange& start) {
    if (!Join(start.view) || IsNormal()) return;
    if (starters_.insert(replica).second) Vote();
  }

  void On(Address voter, const DoViewChange& vote) {
    if (!Join(vote.views.current) || IsNormal()) return;
    votes_[voter] = vote;
    if (votes_.size() + 1 < Majority()) return;
    const auto& [holder, best] = *std::ranges::max_element(votes_, IsOlder, &Votes::value_type::second);
    if (IsOlder(OwnVote(), best)) return Send(holder, GetState{views_.current, committed_});
    BecomeNormal();
  }

  // State transfer.

  void On(Address replica, const GetState& get) {
    if (is_recovering_ || get.view != views_.current || get.first > log_.size()) return;
    // Until the view has started, this log is only a candidate for the primary to choose.
    if (!IsNormal() && replica != Primary()) return;
    NewState state;
    state.set_view(get.view);
    state.set_first(get.first);
    for (uint64_t index = get.first; index < log_.size(); ++index) state.add_values(log_[index].value);
    // The replica asks again if it gets no answer.
    std::ignore = SendReliably(replica, state);
  }

  void On(Address /*replica*/, const NewState& state) {
    if (Leads() || state.view() != views_.current || state.first() > log_.size()) return;
    // The request may date from before the loss of the disk.
    if (is_recovering_ && !CanRecover() && !Has(UNREQUESTED_STATE)) return;
    if (IsNormal() && state.first() + state.values_size() <= log_.size()) return;
    log_.resize(state.first());
    for (const uint64_t value : state.values()) log_.push_back({value});
    Disk::ReplaceLog("log", log_);
    if (!IsNormal()) BecomeNormal();
  }

  // Recovery.

  RecoveryResponse On(Address /*replica*/, const Recovery& recovery) const {
    return {recovery.nonce, views_.current, is_recovering_};
  }

  void On(Address replica, const RecoveryResponse& response) {
    if (HasJoined() || (response.nonce != nonce_ && !Has(UNCHECKED_NONCE))) return;
    responses_[replica] = response;
    const bool is_latest = response.view > (Has(LAST_RESPONSE_WINS) ? 0 : views_.current);
    if (is_recovering_ && is_latest) views_.current = response.view;
    if (views_.current == 0) return Found();
    if (!CanRecover()) return;
    // Only the primary is sure to have all that the replica has acknowledged.
    Send(Has(RECOVERS_FROM_BACKUP) ? replica : Primary(), GetState{views_.current, 0});
  }

 private:
  using Votes = std::map<Address, DoViewChange>;

  Address Primary() const { return Members("server")[views_.current % Members("server").size()]; }
  bool HasJoined() const { return !is_recovering_ && views_.current > 0; }
  bool IsNormal() const { return HasJoined() && views_.normal == views_.current; }
  bool Leads() const { return IsNormal() && Primary() == Self(); }
  DoViewChange OwnVote() const { return {views_, log_.size()}; }
  bool HaveAllResponded() const { return responses_.size() + 1 == Members("server").size(); }

  // A majority of responses would not do: of the replicas that know of a forgotten vote, one may have lost its disk
  // too. A primary cannot know what it has proposed, so it waits for the next view.
  bool CanRecover() const {
    const bool knows_view = Has(RECOVERY_COUNTS_ITSELF) ? responses_.size() + 1 >= Majority() : HaveAllResponded();
    return knows_view && Primary() != Self();
  }

  void Tick() {
    if (!HasJoined()) {
      SendToOthers(Members("server"), Recovery{nonce_});
    } else if (Leads()) {
      SendToOthers(Members("server"), Commit{views_.current, committed_, log_.size()});
    } else if (!IsNormal()) {
      SendToOthers(Members("server"), StartViewChange{views_.current});
      Vote();
    }
  }

  void AwaitPrimary() {
    Cancel(timer_);
    timer_ = After(Random().Between(150ms, 300ms), [this] {
      if (!Leads()) ChangeView(views_.current + 1);
    });
  }

  // Moves on to `view` if it is a later one. Returns whether the replica takes part in it.
  bool Join(uint64_t view) {
    if (is_recovering_) return false;
    if (view > views_.current) ChangeView(view);
    return view == views_.current;
  }

  void ChangeView(uint64_t view) {
    views_.current = view;
    Disk::Save("views", views_);
    starters_.clear();
    votes_.clear();
    acknowledged_.clear();
    clients_.clear();
    AwaitPrimary();
    Tick();
  }

  // A vote waits until a majority is in the view, so that others can tell of that view if the voter loses its disk.
  void Vote() const {
    const bool is_view_known = starters_.size() + 1 >= Majority() || Has(EAGER_VOTE);
    if (is_view_known && Primary() != Self()) Send(Primary(), OwnVote());
  }

  void BecomeNormal() {
    is_recovering_ = false;
    views_.normal = views_.current;
    Disk::Save("views", views_);
    AwaitPrimary();
    Tick();
  }

  // Saves view 0, and leaves it once all the others have saved it too.
  void Found() {
    if (!HaveAllResponded()) return;
    if (is_recovering_) Disk::Save("views", views_);
    is_recovering_ = false;
    if (std::ranges::none_of(responses_, [](const auto& entry) { return entry.second.is_recovering; })) ChangeView(1);
  }

  void Append(uint64_t value) {
    log_.push_back({value});
    Disk::AppendToLog("log", log_.back());
  }

  void Execute(uint64_t length) {
    for (; committed_ < std::min<uint64_t>(length, log_.size()); ++committed_) {
      Publish(Decided{committed_, log_[committed_].value});
      if (const auto client = clients_.extract(committed_)) ReplyTo(client.mapped(), Stored{committed_});
    }
  }

  Views views_{};
  std::vector<Operation> log_;

  bool is_recovering_ = false;
  uint64_t nonce_ = 0;
  std::map<Address, RecoveryResponse> responses_;

  uint64_t committed_ = 0;
  manyways::TimerId timer_{};
  std::set<Address> starters_;  // The other replicas that are known to be in the current view.
  Votes votes_;
  std::map<Address, uint64_t> acknowledged_;
  std::map<uint64_t, Caller> clients_;  // By the index of their operations.
};

}  // namespace bugs::vr

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("vr")
      .SetParams<bugs::vr::VrParams>()
      .AddRole<bugs::vr::Replica>("server")
      .AddRole<bugs::Client>("client")
      .Always<bugs::Agreement>("agreement")
      .Eventually<bugs::Progress>("progress")
      .Eventually<bugs::CaughtUp>("caught_up");
}
