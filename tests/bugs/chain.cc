// Chain replication. Writes enter at the head and flow to the tail over connections. The tail answers them, and serves
// reads under a lease. A master takes silent servers out of the chain, and appends those that return.

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "api/linearizability/linearizable.h"
#include "api/manyways.h"
#include "tests/bugs/chain.pb.h"
#include "tests/bugs/service.h"

namespace bugs::chain {

using manyways::Completion;
using manyways::Invocation;

constexpr Duration kLease = 200ms;
constexpr uint64_t kKeys = 2;

struct Heartbeat {
  uint64_t copied_for;  // The server's log is valid for the link that joined in this version.
};
struct AskForChain {};
struct Resume {
  uint64_t version;
  uint64_t length;
  uint64_t has_gap;  // Whether the sender has had to drop updates.
};
struct Read {
  uint64_t id;
  uint64_t key;
};
struct Done {
  uint64_t id;
  uint64_t value;
};

static bool Has(Bug bug) { return Node::Params<ChainParams>().bug() == bug; }

// Returns nobody for a place outside the chain.
static Address ServerAt(const Chain& chain, int place) {
  return place >= 0 && place < chain.links_size() ? Address::FromBits(chain.links(place).server()) : Address();
}

static std::optional<int> PlaceOf(const Chain& chain, Address server) {
  for (int place = 0; place < chain.links_size(); ++place) {
    if (ServerAt(chain, place) == server) return place;
  }
  return std::nullopt;
}

static void Extend(Chain& chain, Address server) {
  chain.set_version(chain.version() + 1);
  Chain::Link& link = *chain.add_links();
  link.set_server(server.bits());
  link.set_joined(chain.version());
}

static Chain FirstChain() {
  Chain chain;
  for (const Address server : Node::Members("server")) Extend(chain, server);
  return chain;
}

class Master : public Node {
 public:
  using Messages = MessageList<Heartbeat, AskForChain>;

  void OnStart() override {
    chain_ = Disk::Load<Chain>("chain").value_or(FirstChain());
    // An earlier life may have granted a lease just now.
    for (const Address server : Members("server")) heard_at_[server] = Has(FORGOTTEN_LEASES) ? Time() : Now();
    Every(50ms, [this] { RemoveSilentServer(); });
  }

  // The answer grants a lease.
  Chain On(Address server, const Heartbeat& heartbeat) {
    heard_at_[server] = Now();
    if (const std::optional<int> place = PlaceOf(chain_, server)) {
      if (heartbeat.copied_for == chain_.links(*place).joined() || Has(STALE_READINESS)) ready_.insert(server);
    } else if (std::ssize(ready_) == chain_.links_size()) {
      Extend(chain_, server);
      Disk::Save("chain", chain_);
    }
    return chain_;
  }

  Chain On(Address /*client*/, const AskForChain& /*ask*/) const { return chain_; }

 private:
  void RemoveSilentServer() {
    for (int place = 0; place < chain_.links_size(); ++place) {
      const Address server = ServerAt(chain_, place);
      const bool is_another_ready = ready_.size() > (ready_.contains(server) ? 1U : 0U);
      if (Now() - heard_at_[server] <= kLease || !is_another_ready) continue;
      ready_.erase(server);
      chain_.mutable_links()->DeleteSubrange(place, 1);
      chain_.set_version(chain_.version() + 1);
      return Disk::Save("chain", chain_);
    }
  }

  Chain chain_;
  std::map<Address, Time> heard_at_;
  std::set<Address> ready_;  // The servers of the chain that are known to have their copy of the log.
};

class Server : public Node {
 public:
  using Messages = MessageList<Write, Read, Resume, Updates>;

  void OnStart() override {
    const Chain first = FirstChain();
    stamp_ = Disk::Load<Heartbeat>("stamp").value_or(Heartbeat{first.links(*PlaceOf(first, Self())).joined()});
    for (const Write& write : Disk::ReadLog<Write>("log")) Apply(write);
    Every(50ms, Random().Between(0ms, 50ms), [this] { return RenewLease(); });
  }

  void On(Address /*client*/, const Write& write) {
    if (place_ != 0 || !IsReady() || write.id() <= latest_ids_[write.client()]) return;
    Append(write);
    Forward();
  }

  void On(Address client, const Read& read) {
    if (IsTail() && Now() < lease_end_ && (IsReady() || Has(READ_BEFORE_COPY)))
      Send(client, Done{read.id, values_[read.key]});
  }

  void On(Address /*successor*/, const Resume& resume) {
    if (resume.version != chain_.version() || !IsReady() || (forwarded_ && resume.has_gap == 0)) return;
    forwarded_ = std::min<uint64_t>(resume.length, log_.size());
    Forward();
  }

  void OnBroken(Address /*peer*/) override { forwarded_.reset(); }

  void On(Address /*predecessor*/, const Updates& updates) {
    if (!place_ || (updates.version() != chain_.version() && (IsReady() || !Has(STALE_COPY)))) return;
    has_gap_ = updates.first() > ValidLength();
    if (has_gap_) return;
    if (!IsReady()) return TakeCopy(updates);
    while (log_.size() < updates.first() + updates.writes_size()) {
      Append(updates.writes(static_cast<int>(log_.size() - updates.first())));
    }
    Forward();
  }

 private:
  bool IsTail() const { return place_ == chain_.links_size() - 1; }
  bool IsReady() const { return place_ && chain_.links(*place_).joined() == stamp_.copied_for; }
  uint64_t ValidLength() const { return IsReady() ? log_.size() : 0; }

  Task<> RenewLease() {
    const Time asked_at = Now();
    const manyways::Result<Chain> chain = co_await Call<Chain>(Members("master")[0], stamp_, 2 * kLease);
    if (!chain) co_return;
    lease_end_ = std::max(lease_end_, (Has(LEASE_FROM_REPLY) ? Now() : asked_at) + kLease);
    if (Has(OLDER_CHAIN) ? chain->version() != chain_.version() : chain->version() > chain_.version()) {
      chain_ = *chain;
      place_ = PlaceOf(chain_, Self());
      forwarded_.reset();
    }
    if (place_ > 0) Send(ServerAt(chain_, *place_ - 1), Resume{chain_.version(), ValidLength(), has_gap_});
  }

  void Forward() {
    if (!forwarded_) return;
    Updates updates;
    updates.set_version(chain_.version());
    updates.set_first(*forwarded_);
    for (uint64_t index = *forwarded_; index < log_.size(); ++index) *updates.add_writes() = log_[index];
    if (SendReliably(ServerAt(chain_, *place_ + 1), updates)) forwarded_ = log_.size();
  }

  // What a returning server has in its log may never have reached the others.
  void TakeCopy(const Updates& updates) {
    log_.clear();
    values_.clear();
    latest_ids_.clear();
    for (const Write& write : updates.writes()) Apply(write);
    if (Has(COPY_WITHOUT_IDS)) latest_ids_.clear();
    stamp_ = {chain_.links(*place_).joined()};
    if (Has(STAMP_BEFORE_COPY)) Disk::Save("stamp", stamp_);
    Disk::ReplaceLog("log", log_);
    if (!Has(STAMP_BEFORE_COPY)) Disk::Save("stamp", stamp_);
  }

  void Append(const Write& write) {
    Disk::AppendToLog("log", write);
    Apply(write);
    if (IsTail()) Send(Address::FromBits(write.client()), Done{write.id(), write.value()});
  }

  void Apply(const Write& write) {
    log_.push_back(write);
    values_[write.key()] = write.value();
    latest_ids_[write.client()] = write.id();
  }

  Heartbeat stamp_{};
  std::vector<Write> log_;
  std::map<uint64_t, uint64_t> values_;
  std::map<uint64_t, uint64_t> latest_ids_;

  Chain chain_;
  std::optional<int> place_;
  Time lease_end_;
  bool has_gap_ = false;
  std::optional<uint64_t> forwarded_;  // Empty until the successor has said where to resume.
};

// Reads and writes in turn, and asks the master for the chain after a time-out.
class ChainClient : public Node {
 public:
  using Messages = MessageList<Chain, Done>;

  void OnStart() override { Pause(); }

  void On(Address /*master*/, const Chain& chain) {
    if (chain.version() > chain_.version()) chain_ = chain;
  }

  void On(Address /*tail*/, const Done& done) {
    if (!open_ || done.id != open_->id()) return;
    Cancel(timeout_);
    if (open_->function() == Invocation::WRITE) Publish(Served{});
    Complete(Completion::OK, done.value);
  }

 private:
  static std::string Text(uint64_t value) { return value == kNoValue ? "" : std::to_string(value); }

  void Pause() {
    After(Random().Between(10ms, 100ms), [this] { Begin(); });
  }

  void Begin() {
    const uint64_t key = Random().Below(kKeys);
    open_.emplace();
    open_->set_id(Now().time_since_epoch().count());  // It grows across restarts too.
    open_->set_key(std::to_string(key));
    reads_ = !reads_;
    if (reads_) {
      Send(ServerAt(chain_, chain_.links_size() - 1), Read{open_->id(), key});
    } else {
      Write write;
      write.set_client(Self().bits());
      write.set_id(open_->id());
      write.set_key(key);
      write.set_value(Random().Bits() | 1);
      open_->set_function(Invocation::WRITE);
      open_->set_value(Text(write.value()));
      Send(ServerAt(chain_, 0), write);
    }
    Publish(*open_);
    timeout_ = After(100ms, [this] {
      Send(Members("master")[0], AskForChain{});
      Complete(open_->function() == Invocation::READ ? Completion::FAILED : Completion::UNKNOWN, kNoValue);
    });
  }

  void Complete(Completion::Outcome outcome, uint64_t value) {
    Completion completion;
    completion.set_id(open_->id());
    completion.set_outcome(outcome);
    if (open_->function() == Invocation::READ) completion.set_value(Text(value));
    Publish(completion);
    open_.reset();
    Pause();
  }

  Chain chain_ = FirstChain();
  bool reads_ = false;
  std::optional<Invocation> open_;
  manyways::TimerId timeout_{};
};

}  // namespace bugs::chain

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("chain")
      .SetParams<bugs::chain::ChainParams>()
      .AddRole<bugs::chain::Server>("server")
      .AddRole<bugs::chain::Master>("master")
      .AddRole<bugs::chain::ChainClient>("client")
      .Always<Linearizable<KeyValueModel>>("linearizable")
      .Eventually<bugs::Progress>("progress");
}
