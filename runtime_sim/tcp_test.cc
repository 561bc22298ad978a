// Whole transfers over simulated TCP, against what the RFCs and Linux lead one to expect.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "runtime_sim/simulation.h"

namespace manyways {
namespace {

using ::testing::AllOf;
using ::testing::DoubleNear;
using ::testing::Ge;
using ::testing::IsEmpty;
using ::testing::Le;

struct Padded {
  uint64_t bytes;
};
struct Landed {};
struct Snapped {};

class Hauler : public Node {
 public:
  using Messages = MessageList<RawBytes, Padded>;

  void On(Address /*from*/, const RawBytes& /*bulk*/) { Publish(Landed{}); }
  void On(Address /*from*/, const Padded& /*bulk*/) { Publish(Landed{}); }
  void OnBroken(Address /*peer*/) override { Publish(Snapped{}); }
};

// Each test runs with real bytes, which travel packet by packet, and with padding, which travels in trains.
class TcpTest : public testing::TestWithParam<bool> {
 protected:
  static Simulation Haulers(const std::string& network, uint32_t nodes = 2, uint64_t seed = 1) {
    Simulation sim(
        Protocol("hauling").AddRole<Hauler>("hauler").SetPadding<Padded>([](const Padded& bulk) { return bulk.bytes; }),
        "duration: '1d' network { " + network + " }",
        "nodes=" + std::to_string(nodes) + ",seed=" + std::to_string(seed));
    sim.RunFor(0s);
    return sim;
  }

  static void Haul(Simulation& sim, uint64_t bytes, uint32_t from = 1, uint32_t to = 0) {
    sim.Act<Hauler>(Address::Member(from), [&](Hauler& /*hauler*/) {
      EXPECT_TRUE(GetParam() ? Node::SendReliably(Address::Member(to), Padded{bytes})
                             : Node::SendReliably(Address::Member(to), RawBytes(std::string(bytes, 'x'))));
    });
  }

  // Sends one message, and returns how long it takes.
  static double SecondsFor(Simulation& sim, uint64_t bytes, uint32_t from = 1, uint32_t to = 0) {
    const Time began = sim.Now();
    const size_t before = sim.Facts<Landed>().size();
    Haul(sim, bytes, from, to);
    while (sim.Facts<Landed>().size() == before && sim.Now() < began + 10min) sim.RunFor(10ms);
    return ToSeconds(sim.Facts<Landed>().at(before).time - began);
  }

  static double MedianSeconds(const std::string& network, uint64_t bytes, const std::string& fault = "") {
    std::vector<double> times;
    for (uint64_t seed = 1; seed <= 21; ++seed) {
      Simulation sim = Haulers(network, 2, seed);
      if (!fault.empty()) sim.Inject(fault);
      times.push_back(SecondsFor(sim, bytes));
    }
    std::ranges::sort(times);
    return times[10];
  }
};

TEST_P(TcpTest, SlowStartDoublesTenPacketsInEachRoundTrip) {
  // Two round trips open the connection. Then 10, 20, 40 and 80 packets hold 217,200 bytes.
  for (const auto& [bytes, seconds] : {std::pair(14'000, 0.25), {15'000, 0.35}, {217'000, 0.55}, {218'000, 0.65}}) {
    Simulation sim = Haulers("constant: '50ms'");
    EXPECT_DOUBLE_EQ(SecondsFor(sim, bytes), seconds) << bytes;
  }
}

TEST_P(TcpTest, TheWindowStaysWhileInUseAndIsSmallAgainAfterIdling) {
  Simulation sim = Haulers("constant: '50ms'");
  SecondsFor(sim, 1'000'000);
  sim.RunFor(100ms);
  EXPECT_DOUBLE_EQ(SecondsFor(sim, 200'000), 0.05);
  sim.RunFor(10s);
  EXPECT_DOUBLE_EQ(SecondsFor(sim, 200'000), 0.35);
}

TEST_P(TcpTest, AnAnswerNeedsNoConnectionOfItsOwn) {
  Simulation sim = Haulers("constant: '50ms'");
  SecondsFor(sim, 100);
  EXPECT_DOUBLE_EQ(SecondsFor(sim, 100, 0, 1), 0.05);
}

TEST_P(TcpTest, TheReceiversWindowLimitsALongFatPath) {
  Simulation sim = Haulers("constant: '50ms'");
  SecondsFor(sim, 8'000'000);
  // 3 MiB in each round trip.
  EXPECT_THAT(SecondsFor(sim, 30'000'000), DoubleNear(1, 0.11));
}

TEST_P(TcpTest, UnderLossALongTransferFollowsMathissFormula) {
  const double bytes_per_second = 1448 / 0.05 * std::sqrt(1.5 / 0.01);
  EXPECT_THAT(MedianSeconds("constant: '25ms' loss: 0.01", 4'000'000) * bytes_per_second / 4e6, DoubleNear(1, 0.25));
}

TEST_P(TcpTest, SmallMessagesThatShareAPacketShareItsLoss) {
  Simulation sim = Haulers("constant: '25ms' loss: 0.01");
  for (int i = 0; i < 20'000; ++i) Haul(sim, 44);
  sim.RunFor(2min);
  EXPECT_LT(ToSeconds(sim.Facts<Landed>().at(19'999).time),
            2 * MedianSeconds("constant: '25ms' loss: 0.01", 2'000'000));
}

TEST_P(TcpTest, ReorderingIsNotTakenForLoss) {
  const double in_order = MedianSeconds("constant: '50ms'", 1'000'000);
  EXPECT_LT(MedianSeconds("uniform { min: '1ms' max: '100ms' }", 1'000'000), 3 * in_order);
}

TEST_P(TcpTest, QueuesAndFlowsAgreeOnTransfersThatShareALink) {
  for (const char* const sharing : {"QUEUES", "FLOWS"}) {
    Simulation sim = Haulers(std::string("constant: '10ms' upload: '40Mbit' sharing: ") + sharing, 9);
    for (uint32_t to = 1; to <= 8; ++to) Haul(sim, 1'000'000, 0, to);
    sim.RunFor(1min);
    // The link needs 1.66 s for the packets.
    EXPECT_THAT(ToSeconds(sim.Facts<Landed>().at(7).time), AllOf(Ge(1.66), Le(2.1))) << sharing;
  }
}

TEST_P(TcpTest, ConnectionsThatAreOnlyStarvedDoNotBreak) {
  Simulation sim = Haulers("constant: '10ms' download: '5Mbit'", 101);
  for (uint32_t from = 1; from <= 100; ++from) Haul(sim, 1'000'000, from);
  sim.RunFor(10min);
  EXPECT_THAT(sim.Facts<Snapped>(), IsEmpty());
  EXPECT_GT(ToSeconds(sim.Facts<Landed>().at(99).time), 165);
}

TEST_P(TcpTest, APausedReceiverHoldsItsSenderBackAndBreaksItOnlyAfterTheTimeOut) {
  for (const Duration pause : {5s, 15s}) {
    Simulation sim = Haulers("constant: '10ms'");
    const auto fault = sim.Inject("nodes: 0 pause {}");
    Haul(sim, 1'000'000);
    sim.RunFor(pause);
    sim.End(fault);
    sim.RunFor(1s);
    EXPECT_EQ(sim.Facts<Snapped>().size(), pause > 10s ? 1 : 0);
    ASSERT_EQ(sim.Facts<Landed>().size(), pause > 10s ? 0 : 1);
    for (const auto& landed : sim.Facts<Landed>()) EXPECT_GT(landed.time, Time(pause + 20ms));
  }
}

TEST_P(TcpTest, AFaultLosesPacketsAndNotWholeTrains) {
  const double by_network = MedianSeconds("constant: '25ms' loss: 0.01", 4'000'000);
  for (const char* const victim : {"0", "1"}) {
    const double by_fault =
        MedianSeconds("constant: '25ms'", 4'000'000, std::string("loss { share: 0.01 } nodes: ") + victim);
    EXPECT_THAT(by_fault / by_network, DoubleNear(1, 0.25)) << victim;
  }
}

INSTANTIATE_TEST_SUITE_P(RealAndPadded, TcpTest, testing::Bool());

}  // namespace
}  // namespace manyways
