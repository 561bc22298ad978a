// A small protocol for the tests of replay. The traces in tests/compatibility/release1/format1 are of its tellers, so
// what those do must stay.
//
// With LATER_BUILD, it has more logging, one more parameter and one more property, and its `fickle` role has changed.

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <string>

#include "api/manyways.h"

#ifdef LATER_BUILD
#include "tests/postmortem/later_ledger.pb.h"
#else
#include "tests/postmortem/ledger.pb.h"
#endif

namespace ledger {
namespace {

using namespace std::chrono_literals;
using manyways::Address;
using manyways::Disk;
using manyways::MessageList;
using manyways::Node;

#ifdef LATER_BUILD
constexpr bool kIsLater = true;
#else
constexpr bool kIsLater = false;
#endif

struct Tick {};
struct Balance {
  uint64_t total;
};
struct Receipt {
  uint64_t total;
  Address teller;
};
struct Books {
  uint64_t total;
  uint64_t ticks;
};
struct Token {
  uint64_t hops;
};
struct Numbered {
  uint64_t number;
};

// Pays a random teller every 10 ms, and keeps what it is paid on its disk.
class Teller : public Node {
 public:
  using Messages = MessageList<Deposit, Receipt>;
  using Timers = MessageList<Tick>;

  Teller() : books_{Disk::Load<Balance>("balance").value_or(Balance{}).total, 0} {}
  explicit Teller(const Books& saved) : books_(saved) {}
  Books Save() const { return books_; }
  std::string DescribeState() const override { return "holds " + std::to_string(books_.total) + "\x1b[0m"; }

  void OnStart() override {
    Log() << "opens with " << books_.total;
    Every(10ms, Tick{});
  }

  void On(const Tick& /*tick*/) {
    if (Params<LedgerParams>().ticks() != 0 && books_.ticks == Params<LedgerParams>().ticks()) return;
    if (++books_.ticks % 50 == 0) Log() << "has paid " << books_.ticks << " times";
    Deposit deposit;
    deposit.set_amount(1 + Random().Below(100));
    deposit.set_note(deposit.amount() % 2 == 0 ? "even" : "\"odd\"\n\xff");
    Send(Random().Pick(Members("teller")), deposit);
  }

  Receipt On(Address from, const Deposit& deposit) {
    if (kIsLater) Log() << from << " pays " << deposit.amount();
    books_.total += deposit.amount();
    Disk::Save("balance", Balance{books_.total});
    Publish(Balance{books_.total});
    return {books_.total, Self()};
  }

  void On(Address /*from*/, const Receipt& /*receipt*/) {}

 private:
  Books books_;
};

// There is one token, and nobody would make another.
class Passer : public Node {
 public:
  using Messages = MessageList<Token>;

  void OnStart() override {
    if (Members().size() == 1) {
      Log() << "waits for company";
    } else if (Self() == Members()[0])
      After(1ms, [] { Send(Members()[1], Token{1}); });
  }
  void On(Address /*from*/, const Token& token) {
    kHops.Add();
    Send(Members()[(Self().member() + 1) % Members().size()], Token{token.hops + 1});
  }

 private:
  static inline const manyways::Counter kHops{"hops"};
};

// Member 0 keeps its queue to member 1 full.
class Streamer : public Node {
 public:
  using Messages = MessageList<Numbered>;

  void OnStart() override {
    if (Self() == Members()[0]) OnRoom(Members()[1]);
  }
  void OnRoom(Address peer) override {
    while (SendReliably(peer, Numbered{count_})) ++count_;
  }
  void On(Address /*from*/, const Numbered& message) {
    if (message.number != count_++) throw std::logic_error("the stream has a hole");
    kStreamed.Add();
  }

 private:
  static inline const manyways::Counter kStreamed{"streamed"};
  uint64_t count_ = 0;
};

// Its third payment is not what it was.
class Fickle : public Node {
 public:
  using Messages = MessageList<Deposit>;

  void OnStart() override { Spawn(Pay()); }
  void On(Address /*from*/, const Deposit& /*deposit*/) {}

 private:
  static manyways::Task<> Pay() {
    for (uint64_t turn = 1; turn <= 5; ++turn) {
      co_await Sleep(100ms);
      Disk::Append("journal", "paid");
      Deposit deposit;
      deposit.set_amount(turn == 3 && kIsLater ? 77 : turn);
      Send(Self(), deposit);
    }
  }
};

#ifdef LATER_BUILD
class BelowLimit : public manyways::Property {
 public:
  using Facts = MessageList<Balance>;

  void On(Address /*teller*/, const Balance& balance) { highest_ = std::max(highest_, balance.total); }
  bool Holds() const override { return highest_ < Params<LedgerParams>().limit(); }
  std::string Explain() const override { return "a teller holds " + std::to_string(highest_); }

 private:
  uint64_t highest_ = 0;
};
#endif

class GapCounter : public manyways::Observer {
 public:
  void OnGap(Address node) override { Report("gaps_of_" + std::to_string(node.member()), 1); }
};

}  // namespace
}  // namespace ledger

manyways::Protocol manyways::DefineProtocol() {
  Protocol protocol("ledger");
  protocol.SetParams<ledger::LedgerParams>()
      .AddRole<ledger::Teller>("teller")
      .AddRole<ledger::Passer>("passer")
      .AddRole<ledger::Streamer>("streamer")
      .AddRole<ledger::Fickle>("fickle")
      .AddObserver<ledger::GapCounter>();
#ifdef LATER_BUILD
  protocol.Always<ledger::BelowLimit>("below_limit");
#endif
  return protocol;
}
