#pragma once

#include <cstdint>
#include <source_location>
#include <string>

#include "api/manyways.h"
#include "tests/compatibility/release1/program/inspections.h"
#include "tests/compatibility/release1/program/messages.h"
#include "tests/compatibility/release1/program/require.h"

namespace archive {

// Goes through the inspections once. It needs two keepers, and the `connections` of scenarios/tour.txtpb.
class Inspector : public Node {
 public:
  struct Begin {};

  using Messages = MessageList<Hello, Ping, Receipt>;
  using Timers = MessageList<Begin>;

  static uint64_t Key(uint64_t seed, uint32_t member, const ArchiveParams& params) {
    return manyways::Hash(seed + params.operations(), member);
  }
  static Duration LeastTimeout() { return kBrief; }

  void OnStart() override { After(1ms, Begin{}); }

  Task<> On(const Begin& /*begin*/) {
    InspectEnvironment();
    InspectSecrets();
    InspectSizeLimits();
    co_await InspectQueue();
    co_await InspectTimers();
    co_await InspectTasks();
    co_await InspectCalls();
    InspectBytesOnDisk();
    InspectRecordsOnDisk();
    co_await InspectSyncs();
    Publish(Finished{});
    Conclude();
  }

  void On(Address /*from*/, const Hello& /*hello*/) {}

  // It answers later.
  void On(const manyways::Caller& caller, const Ping& ping) {
    const Address from = caller;
    Require(from == caller.address && caller.delivery == manyways::Delivery::kRequest && caller.call != 0);
    Require(caller.reliable == (from == Address::Host()));
    After(1ms, [caller, ping] { Require(ReplyTo(caller, Pong{ping.nonce, Self()})); });
  }

  void On(Address /*from*/, const Receipt& receipt) { unconfirmed_bytes_ -= receipt.bytes; }
  void OnRoom(Address peer) override { has_room_ = HasRoom(peer); }

 private:
  Task<> InspectQueue() {
    const Address keeper = Members("keeper")[0];
    Parcel parcel;
    parcel.set_contents(std::string(2000, 'x'));
    while (SendReliably(keeper, parcel)) unconfirmed_bytes_ += parcel.contents().size();
    Require(unconfirmed_bytes_ > 0 && !HasRoom(keeper));
    co_await Until([this] { return has_room_ && unconfirmed_bytes_ == 0; });
  }

  static void Conclude() {
    Log(manyways::Severity::kWarning) << "a duration: " << 1500ms << ", a time: " << manyways::Time(2s);
    Log(manyways::Severity::kError, std::source_location::current()) << "an address: " << Self();
    manyways::LogLine line = Log(manyways::Severity::kInfo);
    line << "has finished";
  }

  uint64_t unconfirmed_bytes_ = 0;
  bool has_room_ = false;
};

}  // namespace archive
