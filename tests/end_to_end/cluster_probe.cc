// Roles that strain a cluster: they measure delays, flood it, dawdle, or kill their own rank.

#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <set>
#include <string>
#include <thread>
#include <utility>

#include "api/manyways.h"

namespace cluster_probe {

using namespace std::chrono_literals;
using manyways::Address;
using manyways::MessageList;
using manyways::Time;

struct Stamp {
  Time sent;
};

struct Bulk {
  std::array<uint8_t, 1024> bytes;
};

const manyways::Histogram<manyways::Duration> kTransit("transit_seconds");
const manyways::Counter kSent("sent");
const manyways::Counter kRepeated("repeated");
const manyways::Counter kBytes("bytes");

// Sends a stamp every 5 ms of the first two seconds. With PROBE_KILL_7=300, node 7 kills its process at 300 ms, and
// with PROBE_DAWDLE_7=300 it then keeps it busy for three seconds. PROBE_STOP_7=300 stops it, and PROBE_PIPE_7=300
// gives it the signal of a write to a closed socket.
class Stamper : public manyways::Node {
 public:
  using Messages = MessageList<Stamp>;

  void OnStart() override {
    const manyways::TimerId sending = Every(5ms, Random().Between(0ms, 5ms), [] {
      kSent.Add();
      Send(RandomMember(), Stamp{Now()});
    });
    After(2s, [sending] { Cancel(sending); });
    WhenTold("PROBE_KILL_", [] { std::raise(SIGKILL); });
    WhenTold("PROBE_STOP_", [] {
      std::fprintf(stderr, "stopping process %d\n", getpid());
      std::raise(SIGSTOP);
    });
    WhenTold("PROBE_PIPE_", [] { std::raise(SIGPIPE); });
    WhenTold("PROBE_DAWDLE_", [] { std::this_thread::sleep_for(3s); });
  }

  void On(Address from, const Stamp& stamp) {
    kTransit.Record(Now() - stamp.sent);
    if (!seen_.emplace(from, stamp.sent).second) kRepeated.Add();
    Publish(stamp);
  }

 private:
  static void WhenTold(const std::string& variable, void (*action)()) {
    const char* const milliseconds = std::getenv((variable + std::to_string(Self().member())).c_str());
    if (milliseconds != nullptr) After(1ms * std::stoi(milliseconds), action);
  }

  std::set<std::pair<Address, Time>> seen_;
};

// Sends every other node 16 MiB at one instant.
class Flooder : public manyways::Node {
 public:
  using Messages = MessageList<Bulk>;

  void OnStart() override {
    for (const Address member : Members()) {
      for (int left = member == Self() ? 0 : 16 << 10; left > 0; --left) Send(member, Bulk{});
    }
  }

  void On(Address /*from*/, const Bulk& bulk) { kBytes.Add(sizeof bulk); }
};

class Census : public manyways::Observer {
 public:
  using Facts = MessageList<Stamp>;

  void OnStart(Address /*node*/) override { Report("up", ++up_); }
  void OnCrash(Address /*node*/) override { Report("up", --up_); }
  void On(Address /*node*/, const Stamp& stamp) {
    Report("facts", ++facts_);
    if (stamp.sent > Time(1900ms)) Report("late_facts", ++late_facts_);
  }

 private:
  int up_ = 0;
  int facts_ = 0;
  int late_facts_ = 0;
};

}  // namespace cluster_probe

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("cluster_probe")
      .AddRole<cluster_probe::Stamper>("stamper")
      .AddRole<cluster_probe::Flooder>("flooder")
      .AddObserver<cluster_probe::Census>();
}
