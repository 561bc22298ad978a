// Simulated connections and disks, where a test can choose the moment and know the time.

#include <gtest/gtest.h>

#include <array>
#include <string>
#include <vector>

#include "runtime_sim/simulation.h"

namespace manyways {
namespace {

constexpr Address kSender = Address::Member(0);
constexpr Address kReceiver = Address::Member(1);

struct Parcel {
  uint64_t epoch;  // Changes when the sender hears of a break, or restarts.
  uint64_t number;
  std::array<uint64_t, 400> load;
};
struct Received {
  uint64_t epoch;
  uint64_t number;
};
struct Broke {
  uint64_t epoch;
};
struct Keep {
  uint64_t value;
};

class Carrier : public Node {
 public:
  using Messages = MessageList<Parcel, Keep>;

  void Ship() {
    if (SendReliably(kReceiver, Parcel{epoch, sent + 1, {}})) ++sent;
  }
  void OnBroken(Address /*peer*/) override {
    Publish(Broke{epoch++});
    sent = 0;
  }
  void On(Address /*from*/, const Parcel& parcel) { Publish(Received{parcel.epoch, parcel.number}); }
  Keep On(Address /*from*/, const Keep& keep) {
    const Keep before = Disk::Load<Keep>("kept").value_or(Keep{0});
    Disk::Save("kept", keep);
    return before;
  }

  uint64_t epoch = Now().time_since_epoch().count();
  uint64_t sent = 0;
};

Simulation Carriers(std::string_view scenario, uint64_t seed = 1) {
  Simulation sim(Protocol("carrying").AddRole<Carrier>("carrier"), scenario, "nodes=2,seed=" + std::to_string(seed));
  sim.RunFor(0s);
  return sim;
}

void Ship(Simulation& sim, int parcels = 1) {
  for (int i = 0; i < parcels; ++i) sim.Act<Carrier>(kSender, [](Carrier& sender) { sender.Ship(); });
}

TEST(ConnectionsTest, TheFirstMessageWaitsTwoRoundTripsForTheConnection) {
  Simulation sim = Carriers("network { constant: '10ms' }");
  Ship(sim);
  sim.RunFor(1s);
  Ship(sim);
  sim.RunFor(1s);
  EXPECT_EQ(sim.Facts<Received>().at(0).time, Time(50ms));
  EXPECT_EQ(sim.Facts<Received>().at(1).time, Time(1010ms));
}

TEST(ConnectionsTest, ALongTransferTakesMostOfTheBandwidthAndNoMore) {
  Simulation sim = Carriers("network { constant: '10ms' upload: '8Mbit' }");
  Ship(sim, 3000);
  sim.RunFor(1min);
  const Time payload_alone(3000 * sizeof(Parcel) * 1us);
  EXPECT_GT(sim.Facts<Received>().at(2999).time, payload_alone);
  EXPECT_LT(ToSeconds(sim.Facts<Received>().at(2999).time), 1.3 * ToSeconds(payload_alone));
}

TEST(ConnectionsTest, AShortPartitionDelaysAndALongOneBreaksAtTheTimeOut) {
  Simulation sim = Carriers("connections { timeout: '5s' }");
  sim.Isolate(kReceiver);
  Ship(sim);
  sim.RunFor(2s);
  sim.Heal();
  sim.RunFor(8s);
  EXPECT_EQ(sim.Facts<Received>().size(), 1);

  sim.Isolate(kReceiver);
  Ship(sim);
  sim.RunFor(1min);
  ASSERT_EQ(sim.Facts<Broke>().size(), 1);
  EXPECT_EQ(sim.Facts<Broke>()[0].time, Time(15s));
}

TEST(ConnectionsTest, AfterAnyOutageAConnectionIsBackWithinOneAndAHalfTimeOuts) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    Simulation sim = Carriers("network { constant: '1ms' } connections { timeout: '1s' }", seed);
    const auto keep_shipping = [&](Duration length) {
      for (Duration passed{}; passed < length; passed += 10ms) {
        Ship(sim);
        sim.RunFor(10ms);
      }
    };
    sim.Isolate(kReceiver);
    keep_shipping(20s + seed * 250ms);
    sim.Heal();
    keep_shipping(1520ms);
    EXPECT_FALSE(sim.Facts<Received>().empty()) << seed;
  }
}

TEST(ConnectionsTest, UnderAnyFaultsWhatArrivesIsAFrontOfWhatWasSentAndTheRestIsHeardOf) {
  size_t breaks = 0;
  for (uint64_t seed = 0; seed < 60; ++seed) {
    Simulation sim =
        Carriers("network { uniform { min: '1ms' max: '300ms' } loss: 0.2 } connections { timeout: '3s' }", seed);
    RandomStream random(seed);
    for (int step = 0; step < 60; ++step) {
      Ship(sim, static_cast<int>(random.Below(4)));
      sim.RunFor(random.Between(1ms, 500ms));
      const uint64_t fault = random.Below(30);
      if (fault < 2) sim.Restart(Address::Member(fault));
      if (fault == 2) sim.Isolate(kReceiver);
      if (fault > 23) sim.Heal();
    }
    sim.RunFor(10min);

    Received last{0, 0};
    for (const auto& [time, node, arrived] : sim.Facts<Received>()) {
      ASSERT_GE(arrived.epoch, last.epoch) << seed;
      ASSERT_EQ(arrived.number, arrived.epoch == last.epoch ? last.number + 1 : 1) << seed;
      last = arrived;
    }
    const auto& sender = sim.Get<Carrier>(kSender);
    EXPECT_EQ(last.epoch == sender.epoch ? last.number : 0, sender.sent) << seed;
    breaks += sim.Facts<Broke>().size();
  }
  EXPECT_GT(breaks, 60);
}

TEST(SimulatedDiskTest, AnAnswerWaitsForTheSyncAndACrashBeforeItLosesTheWrite) {
  Simulation sim = Carriers("disk { sync_time: '5ms' }");
  EXPECT_TRUE(sim.Ask<Keep>(kSender, Keep{1}, 1s));
  EXPECT_EQ(sim.Now(), Time(5ms));

  EXPECT_FALSE(sim.Ask<Keep>(kSender, Keep{2}, 4ms));
  sim.Restart(kSender);
  EXPECT_EQ(sim.Ask<Keep>(kSender, Keep{3}, 1s).value_or(Keep{0}).value, 1);
  EXPECT_EQ(sim.Now(), Time(14ms)) << "the sync of the life before must not count for this one";
}

TEST(SimulatedDiskTest, WritesThatComeDuringASyncShareTheNext) {
  Simulation sim = Carriers("disk { sync_time: '5ms' }");
  std::vector<Time> answered;
  for (const Duration pause : {0ms, 1ms, 1ms, 1000ms}) {
    sim.Ask<Keep>(kSender, Keep{1}, [&](const Keep& /*before*/) { answered.push_back(sim.Now()); });
    sim.RunFor(pause);
  }
  EXPECT_EQ(answered, (std::vector{Time(5ms), Time(5ms), Time(10ms), Time(10ms)}));
}

}  // namespace
}  // namespace manyways
