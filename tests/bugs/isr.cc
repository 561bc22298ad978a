// A replicated log in the manner of Kafka, over datagrams. Followers fetch from a leader, and a record is committed
// once all in-sync replicas (the ISR) have it. A controller keeps the ISR, and picks each leader from it.

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "api/manyways.h"
#include "tests/bugs/isr.pb.h"
#include "tests/bugs/service.h"

namespace bugs::isr {

constexpr Duration kSessionTimeout = 200ms;
constexpr Duration kMostLag = 200ms;
constexpr int kMostFetched = 50;

struct Assignment {
  uint64_t version;  // Grows with every change.
  uint64_t epoch;    // Grows with every election.
  Address leader;
  uint64_t leader_life;
  uint64_t isr;  // A bit for each broker.
};
struct Heartbeat {
  uint64_t life;
};
struct ChangeIsr {
  uint64_t version;
  uint64_t epoch;
  uint64_t isr;
};

// The end of the records of one epoch.
struct EpochEnd {
  uint64_t epoch;
  uint64_t offset;
  bool operator==(const EpochEnd&) const = default;
};
struct Fetch {
  uint64_t epoch;
  EpochEnd log_end;
};
struct Diverged {
  Fetch fetch;
  EpochEnd leader_end;  // Of the leader's last epoch that is not after the follower's.
};

static bool Has(Bug bug) { return Node::Params<IsrParams>().bug() == bug; }
static uint64_t BitOf(Address broker) { return uint64_t{1} << (broker.member() - Node::Members("server")[0].member()); }

class Controller : public Node {
 public:
  using Messages = MessageList<Heartbeat, ChangeIsr>;

  void OnStart() override {
    const manyways::MemberRange brokers = Members("server");
    const Assignment first{
        .version = 0, .epoch = 0, .leader = brokers[0], .leader_life = 0, .isr = (uint64_t{1} << brokers.size()) - 1};
    assignment_ = Disk::Load<Assignment>("assignment").value_or(first);
    leader_heard_at_ = Now();
  }

  Assignment On(Address broker, const Heartbeat& heartbeat) {
    if (broker == assignment_.leader) {
      leader_heard_at_ = Now();
      // The new epoch voids the requests of the leader's earlier life, of which it knows nothing.
      if (heartbeat.life > assignment_.leader_life) Elect(broker, heartbeat.life);
    } else if (Now() - leader_heard_at_ > kSessionTimeout && (assignment_.isr & BitOf(broker)) != 0) {
      assignment_.isr &= ~BitOf(assignment_.leader);
      Elect(broker, heartbeat.life);
    }
    return assignment_;
  }

  Assignment On(Address /*leader*/, const ChangeIsr& change) {
    const bool is_current = Has(UNVERSIONED_CHANGE) ? change.epoch == assignment_.epoch && change.isr != assignment_.isr
                                                    : change.version == assignment_.version;
    if (is_current) {
      assignment_.isr = change.isr;
      SaveNextVersion();
    }
    return assignment_;
  }

 private:
  void Elect(Address broker, uint64_t life) {
    ++assignment_.epoch;
    assignment_.leader = broker;
    assignment_.leader_life = life;
    leader_heard_at_ = Now();
    SaveNextVersion();
  }

  void SaveNextVersion() {
    ++assignment_.version;
    Disk::Save("assignment", assignment_);
  }

  Assignment assignment_{};
  Time leader_heard_at_;
};

class Broker : public Node {
 public:
  using Messages = MessageList<Submit, Assignment, Fetch, Records, Diverged>;

  void OnStart() override {
    heartbeat_ = Disk::Load<Heartbeat>("life").value_or(Heartbeat{});
    ++heartbeat_.life;
    Disk::Save("life", heartbeat_);
    log_ = Disk::ReadLog<Record>("log");
    if (!Has(FORGOTTEN_ASSIGNMENT)) assignment_ = Disk::Load<Assignment>("assignment").value_or(Assignment{});
    BeginEpoch();
    Every(50ms, Random().Between(0ms, 50ms), [this] { Tick(); });
  }

  void On(Address /*controller*/, const Assignment& assignment) {
    if (assignment.version <= assignment_.version) return;
    const bool is_new_epoch = assignment.epoch != assignment_.epoch;
    assignment_ = assignment;
    Disk::Save("assignment", assignment_);
    change_.reset();
    if (is_new_epoch) BeginEpoch();
    if (Leads()) AdvanceWatermark();
  }

  // The leader's part.

  void On(const Caller& client, const Submit& submit) {
    if (!Leads()) {
      ReplyTo(client, kRefused);
      return;
    }
    clients_[log_.size()] = client;
    Record record;
    record.set_epoch(assignment_.epoch);
    record.set_value(submit.value);
    Append(record);
    CountOwnLogOnceDurable();
  }

  void On(Address follower, const Fetch& fetch) {
    if (!Leads() || fetch.epoch != assignment_.epoch) return;
    const uint64_t offset = fetch.log_end.offset;
    const EpochEnd own = EndOf(fetch.log_end.epoch);
    if (own.epoch != fetch.log_end.epoch || own.offset < offset) return Send(follower, Diverged{fetch, own});

    Replica& replica = replicas_[follower];
    replica.offset = std::max(replica.offset, offset);
    if (offset == log_.size()) replica.caught_up_at = Now();
    // A new leader's watermark may lag behind what its predecessors have committed.
    const bool has_all_committed = offset >= watermark_ && (offset >= epoch_start_ || Has(JOINS_AT_OLD_WATERMARK));
    if (has_all_committed && (assignment_.isr & BitOf(follower)) == 0) {
      replica.caught_up_at = Now();
      RequestIsr(assignment_.isr | BitOf(follower));
    }
    AdvanceWatermark();

    Records answer;
    answer.set_epoch(fetch.epoch);
    answer.set_offset(offset);
    answer.set_watermark(watermark_);
    for (uint64_t i = offset; i < log_.size() && answer.records_size() < kMostFetched; ++i)
      *answer.add_records() = log_[i];
    Send(follower, answer);
  }

  // The follower's part.

  void On(Address /*leader*/, const Records& answer) {
    if (answer.epoch() != assignment_.epoch || answer.offset() != log_.size()) return;
    for (const Record& record : answer.records()) Append(record);
    Commit(std::min<uint64_t>(answer.watermark(), log_.size()));
    if (!answer.records().empty()) SendFetch();
  }

  void On(Address /*leader*/, const Diverged& diverged) {
    if (diverged.fetch.epoch != assignment_.epoch) return;
    if (diverged.fetch.log_end != LogEnd() && !Has(STALE_DIVERGENCE)) return;
    const EpochEnd& end = diverged.leader_end;
    Truncate(Has(ENDLESS_TRUNCATION) ? end.offset : std::min(end.offset, EndOf(end.epoch).offset));
  }

 private:
  struct Replica {
    uint64_t offset = 0;
    Time caught_up_at;
  };

  bool Leads() const { return assignment_.leader == Self() && assignment_.leader_life == heartbeat_.life; }

  void BeginEpoch() {
    clients_.clear();
    epoch_start_ = log_.size();
    for (const Address broker : Members("server")) {
      if (!Has(KEPT_OFFSETS)) replicas_[broker].offset = 0;
      replicas_[broker].caught_up_at = Now();
    }
    if (Leads()) CountOwnLogOnceDurable();
  }

  void Tick() {
    Send(Members("controller")[0], heartbeat_);
    if (!Leads()) return SendFetch();
    if (change_) return Send(Members("controller")[0], *change_);
    uint64_t isr = assignment_.isr;
    for (const auto& [broker, replica] : replicas_) {
      if (broker != Self() && Now() - replica.caught_up_at > kMostLag) isr &= ~BitOf(broker);
    }
    if (isr != assignment_.isr) RequestIsr(isr);
  }

  void SendFetch() const {
    if (assignment_.leader && assignment_.leader != Self())
      Send(assignment_.leader, Fetch{assignment_.epoch, LogEnd()});
  }

  void RequestIsr(uint64_t isr) {
    if (change_) return;
    change_ = ChangeIsr{assignment_.version, assignment_.epoch, isr};
    Send(Members("controller")[0], *change_);
  }

  void CountOwnLogOnceDurable() {
    Disk::Sync([this, epoch = assignment_.epoch, offset = log_.size()] {
      if (epoch != assignment_.epoch) return;
      replicas_[Self()].offset = offset;
      AdvanceWatermark();
    });
  }

  void AdvanceWatermark() {
    // The controller may have made the requested change already.
    const uint64_t electable = assignment_.isr | (change_ && !Has(IGNORES_PENDING_MEMBER) ? change_->isr : 0);
    uint64_t least = log_.size();
    for (const auto& [broker, replica] : replicas_) {
      if ((electable & BitOf(broker)) != 0) least = std::min(least, replica.offset);
    }
    Commit(least);
  }

  void Commit(uint64_t end) {
    for (; watermark_ < end; ++watermark_) {
      Publish(Decided{watermark_, log_[watermark_].value()});
      if (const auto client = clients_.extract(watermark_)) ReplyTo(client.mapped(), Stored{watermark_});
    }
  }

  // Returns the end of the log's last epoch that is not after `epoch`.
  EpochEnd EndOf(uint64_t epoch) const {
    uint64_t offset = log_.size();
    while (offset > 0 && log_[offset - 1].epoch() > epoch) --offset;
    return {offset == 0 ? 0 : log_[offset - 1].epoch(), offset};
  }
  EpochEnd LogEnd() const { return EndOf(UINT64_MAX); }

  void Append(const Record& record) {
    log_.push_back(record);
    Disk::AppendToLog("log", record);
  }

  void Truncate(uint64_t offset) {
    if (offset >= log_.size()) return;
    log_.resize(offset);
    Disk::ReplaceLog("log", log_);
  }

  Heartbeat heartbeat_{};
  Assignment assignment_{};
  std::vector<Record> log_;

  uint64_t watermark_ = 0;  // The records before it are known to be committed.
  uint64_t epoch_start_ = 0;
  std::optional<ChangeIsr> change_;  // Requested, and not yet answered.
  std::map<Address, Replica> replicas_;
  std::map<uint64_t, Caller> clients_;  // By the offset of their records.
};

}  // namespace bugs::isr

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("isr")
      .SetParams<bugs::isr::IsrParams>()
      .AddRole<bugs::isr::Broker>("server")
      .AddRole<bugs::isr::Controller>("controller")
      .AddRole<bugs::Client>("client")
      .Always<bugs::Agreement>("agreement")
      .Eventually<bugs::Progress>("progress")
      .Eventually<bugs::CaughtUp>("caught_up");
}
