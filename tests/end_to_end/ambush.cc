// A bug that only faults which aim can reach, for the tests of --explore. Member 0 sends a Knock and a Tick together,
// and member 1 fails if the first Knock of a life is older than that life, and two later Ticks have overtaken it.

#include <csignal>
#include <cstdint>
#include <stdexcept>

#include "api/manyways.h"

namespace ambush {

using namespace std::chrono_literals;
using manyways::Address;
using manyways::MessageList;

struct Knock {
  manyways::Time sent_at;
};
struct Tick {
  manyways::Time sent_at;
};

template <bool kDies>
class Sentry : public manyways::Node {
 public:
  using Messages = MessageList<Knock, Tick>;

  void OnStart() override {
    if (Self().member() != 0) return;
    Every(100ms, [] {
      Send(Members()[1], Knock{Now()});
      Send(Members()[1], Tick{Now()});
    });
  }

  void On(Address /*from*/, const Knock& knock) {
    const bool has_waited = !knocked_ && ticks_ >= 2 && knock.sent_at < latest_tick_;
    knocked_ = true;
    if (!has_waited || knock.sent_at >= started_at_) return;
    if (kDies) std::raise(SIGSEGV);
    throw std::runtime_error("a knock from before this life has been overtaken");
  }
  void On(Address /*from*/, const Tick& tick) {
    ++ticks_;
    latest_tick_ = tick.sent_at;
  }

 private:
  manyways::Time started_at_ = Now();
  manyways::Time latest_tick_;
  uint32_t ticks_ = 0;
  bool knocked_ = false;
};

}  // namespace ambush

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("ambush").AddRole<ambush::Sentry<false>>("throws").AddRole<ambush::Sentry<true>>("dies");
}
