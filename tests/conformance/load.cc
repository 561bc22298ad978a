// Messages that stand for more bytes than they hold, and handlers that take time. Padding takes a whole protocol off
// the simulator's inlined paths, so these cases are kept apart from the others.

#include <cstdint>
#include <utility>

#include "api/manyways.h"

namespace load {

using namespace std::chrono_literals;
using manyways::Address;
using manyways::MessageList;
using manyways::Node;

const manyways::Histogram<> kPaddings("paddings");
const manyways::Histogram<manyways::Duration> kWaits("wait_seconds");

struct Parcel {
  uint64_t padding;
};

struct Job {
  manyways::Duration work;
};

class Server : public Node {
 public:
  using Messages = MessageList<Parcel, Job>;

  Parcel On(Address /*from*/, const Parcel& parcel) {
    kPaddings.Record(static_cast<int64_t>(parcel.padding));
    return parcel;
  }
  Job On(Address /*from*/, const Job& job) {
    SpendCpuTime(job.work / 2);
    SpendCpuTime(job.work / 2);
    return job;
  }
};

// Sends parcels of each size, up to one byte over each limit.
class Shipper : public Node {
 public:
  void OnStart() override { Spawn(Ship()); }

 private:
  static manyways::Task<> Ship() {
    constexpr uint64_t kFullDatagram = manyways::kMaxDatagramBytes - sizeof(Parcel);
    for (const uint64_t padding : {uint64_t{0}, uint64_t{1}, kFullDatagram, kFullDatagram + 1})
      co_await Try(padding, false);
    const uint64_t full_message = MaxReliableBytes() - sizeof(Parcel);
    for (const uint64_t padding : {uint64_t{1}, full_message, full_message + 1, UINT64_MAX})
      co_await Try(padding, true);
  }

  static manyways::Task<> Try(uint64_t padding, bool reliably) {
    const Address server = Members("server")[0];
    try {
      auto call =
          reliably ? CallReliably<Parcel>(server, Parcel{padding}, 1h) : Call<Parcel>(server, Parcel{padding}, 1h);
      const manyways::Result<Parcel> reply = co_await call;
      Log() << "back: " << reply->padding;
    } catch (const manyways::MessageTooLarge& error) {
      Log() << error.what();
    }
  }
};

// Fills its queue with padding, the second time behind a write to its disk.
class Flooder : public Node {
 public:
  using Messages = MessageList<Parcel>;

  void OnStart() override { Flood(Members("server")[0]); }
  void OnRoom(Address /*peer*/) override {
    if (std::exchange(has_had_room_, true)) return;
    manyways::Disk::Append("file", "bytes");
    Flood(Members("server")[1]);
  }
  void On(Address /*from*/, const Parcel& /*parcel*/) {}

 private:
  static void Flood(Address server) {
    int taken = 0;
    while (SendReliably(server, Parcel{30'000})) ++taken;
    Log() << "full after " << taken;
  }

  bool has_had_room_ = false;
};

// Gives the server three jobs of 40 ms at once.
class Employer : public Node {
 public:
  using Messages = MessageList<Job>;

  void OnStart() override {
    began_at_ = Now();
    for (int i = 0; i < 3; ++i) static_cast<void>(SendReliably(Members("server")[0], Job{40ms}));
  }
  void On(Address /*from*/, const Job& /*job*/) { kWaits.Record(Now() - began_at_); }

 private:
  manyways::Time began_at_;
};

class Toiler : public Node {
 public:
  void OnStart() override {
    const manyways::Time began_at = Now();
    After(1ms, [began_at] { Log() << "the timer has waited: " << (Now() - began_at >= 50ms); });
    SpendCpuTime(-1h);
    SpendCpuTime(50ms);
    Log() << "the time has stood: " << (Now() == began_at);
  }
};

}  // namespace load

manyways::Protocol manyways::DefineProtocol() {
  return Protocol("load")
      .AddRole<load::Server>("server")
      .AddRole<load::Shipper>("shipper")
      .AddRole<load::Flooder>("flooder")
      .AddRole<load::Employer>("employer")
      .AddRole<load::Toiler>("toiler")
      .SetPadding<load::Parcel>([](const load::Parcel& parcel) { return parcel.padding; });
}
