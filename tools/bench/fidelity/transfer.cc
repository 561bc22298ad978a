// Each sender sends one large message over a new connection. The senders take the receivers in turn.

#include <cstdint>
#include <map>
#include <string>

#include "api/manyways.h"
#include "tools/bench/fidelity/transfer.pb.h"

namespace transfer {

using manyways::Address;
using manyways::MessageList;
using manyways::ToDuration;

const manyways::Histogram<manyways::Duration> kTransferTime("transfer_seconds");
const manyways::Counter kBroken("broken");

class Sender : public manyways::Node {
 public:
  void OnStart() override {
    const auto& params = Params<TransferParams>();
    const uint32_t number = Self().member() - Members("sender")[0].member();
    After(ToDuration(params.begin()) + number * ToDuration(params.apart()), [number, &params] {
      Bulk bulk;
      params.padded() ? bulk.set_padding(params.bytes()) : bulk.set_contents(std::string(params.bytes(), 'x'));
      Publish(Began());
      if (!SendReliably(Members("receiver")[number % Members("receiver").size()], bulk)) kBroken.Add();
    });
  }
  void OnBroken(Address /*peer*/) override { kBroken.Add(); }
};

class Receiver : public manyways::Node {
 public:
  using Messages = MessageList<Bulk>;

  void On(Address from, const Bulk& /*bulk*/) {
    Arrived arrived;
    arrived.set_sender(from.member());
    Publish(arrived);
    Log() << "has all from " << from;
  }
};

class Timekeeper : public manyways::Observer {
 public:
  using Facts = MessageList<Began, Arrived>;

  void On(Address node, const Began& /*began*/) { began_at_[node.member()] = Now(); }
  void On(Address /*node*/, const Arrived& arrived) { kTransferTime.Record(Now() - began_at_[arrived.sender()]); }

 private:
  std::map<uint32_t, manyways::Time> began_at_;
};

}  // namespace transfer

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("transfer")
      .SetParams<transfer::TransferParams>()
      .AddRole<transfer::Receiver>("receiver")
      .AddRole<transfer::Sender>("sender")
      .SetPadding<transfer::Bulk>([](const transfer::Bulk& bulk) -> uint64_t { return bulk.padding(); })
      .AddObserver<transfer::Timekeeper>();
}
