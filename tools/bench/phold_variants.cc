// PHOLD with one more cost each: Protobuf's encoding, or a time-out.

#include "api/manyways.h"
#include "tools/bench/phold_variants.pb.h"

namespace phold_variants {

using namespace std::chrono_literals;
using manyways::Address;

constexpr int kPopulation = 16;

class ProtobufHolder : public manyways::Node {
 public:
  using Messages = manyways::MessageList<Hop>;

  void OnStart() override {
    for (int i = 0; i < kPopulation; ++i) {
      Hop hop;
      hop.set_token(Random().Bits());
      hop.set_origin(Self().member());
      Send(RandomMember(), hop);
    }
  }

  void On(Address /*from*/, const Hop& hop) {
    Hop next = hop;
    next.set_hops(hop.hops() + 1);
    Send(RandomMember(), next);
  }
};

struct PlainHop {};

// Each message cancels the time-out that the one before has set. It is short enough to be due many times in a run.
class WatchfulHolder : public manyways::Node {
 public:
  using Messages = manyways::MessageList<PlainHop>;

  void OnStart() override {
    for (int i = 0; i < kPopulation; ++i) Send(RandomMember(), PlainHop{});
  }

  void On(Address /*from*/, const PlainHop& hop) {
    Cancel(timeout_);
    timeout_ = After(10ms, [] { Log() << "has heard nothing for 10 ms"; });
    Send(RandomMember(), hop);
  }

 private:
  manyways::TimerId timeout_{};
};

}  // namespace phold_variants

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("phold_variants")
      .AddRole<phold_variants::ProtobufHolder>("protobuf")
      .AddRole<phold_variants::WatchfulHolder>("timeout");
}
