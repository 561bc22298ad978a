#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "protocols/xring/peer.h"
#include "runtime_sim/simulation.h"

namespace xring {
namespace {

using namespace std::chrono_literals;
using manyways::Simulation;

Simulation Ring(int nodes, int seed = 1, const std::string& overrides = "") {
  return Simulation(manyways::DefineProtocol(),
                    "nodes: " + std::to_string(nodes) + " seed: " + std::to_string(seed) +
                        R"( network { uniform { min: "1ms" max: "200ms" } })",
                    overrides);
}

bool Converges(Simulation& sim, manyways::Duration limit) {
  sim.RunFor(0s);
  return sim.RunUntil([&] { return sim.Holds("ring_converged"); }, limit);
}

Address SuccessorOf(const Simulation& sim, Address node) { return sim.Get<Peer>(node).leafset().leaves()[0].address(); }

TEST(XRingTest, RingsOfEverySmallSizeFormFromSimultaneousJoins) {
  for (int nodes = 1; nodes <= 40; ++nodes) {
    Simulation sim = Ring(nodes, nodes);
    EXPECT_TRUE(Converges(sim, 2min)) << nodes << " nodes";
  }
}

TEST(XRingTest, ARingFormsDespiteLoss) {
  Simulation sim = Ring(100, 1, "network.loss=0.05");
  EXPECT_TRUE(Converges(sim, 5min));
}

TEST(XRingTest, ASilentLeafIsDroppedAfterThreeCycles) {
  Simulation sim = Ring(20);
  sim.RunFor(2min);
  const Address node = Address::Member(3);
  const Address leaf = SuccessorOf(sim, node);
  sim.Crash(leaf);
  sim.RunFor(9s);  // Its last heartbeat may have been 5 s before the crash.
  EXPECT_EQ(SuccessorOf(sim, node), leaf);
  sim.RunFor(12s);
  EXPECT_NE(SuccessorOf(sim, node), leaf);
  EXPECT_TRUE(Converges(sim, 10s));
}

TEST(XRingTest, ADeadFingerIsReplacedAfterThreeCycles) {
  Simulation sim = Ring(50);
  sim.RunFor(3min);
  const Fingers& fingers = sim.Get<Peer>(Address::Member(3)).fingers();
  const Address finger = fingers[0];
  const Address heir = SuccessorOf(sim, finger);
  sim.Crash(finger);
  sim.RunFor(44s);
  EXPECT_EQ(fingers[0], finger);
  sim.RunFor(50s);
  EXPECT_EQ(fingers[0], heir);
}

TEST(XRingTest, TheRingClosesAGapWiderThanTheLeafset) {
  Simulation sim = Ring(200);
  sim.RunFor(3min);
  Address node = Address::Member(7);
  for (int i = 0; i < 4; ++i) sim.Crash(std::exchange(node, SuccessorOf(sim, node)));
  EXPECT_TRUE(Converges(sim, 1min));
}

TEST(XRingTest, TwoRingsMergeWhenAPartitionHeals) {
  Simulation sim = Ring(40);
  sim.RunFor(2min);
  std::vector<Address> side;
  for (uint32_t member = 0; member < 40; member += 2) side.push_back(Address::Member(member));
  sim.Partition(side);
  sim.RunFor(3min);
  ASSERT_FALSE(sim.Holds("ring_converged"));
  sim.Heal();
  EXPECT_TRUE(Converges(sim, 2min));
}

TEST(XRingTest, TheFounderRejoinsAfterALongAbsence) {
  Simulation sim = Ring(20);
  sim.RunFor(2min);
  sim.Crash(Address::Member(0));
  sim.RunFor(2min);
  sim.Restart(Address::Member(0));
  EXPECT_TRUE(Converges(sim, 30s));
}

TEST(XRingTest, ALookupEndsAtTheOwnerOrTimesOutAfterThirtySeconds) {
  Simulation sim = Ring(20);
  sim.RunFor(2min);
  const Address origin = Address::Member(1);
  const auto look_up_member_9 = [](Peer& peer) { peer.Lookup(Peer::KeyOf(Address::Member(9))); };
  sim.Act<Peer>(origin, look_up_member_9);
  sim.RunFor(1min);
  sim.Isolate(origin);
  sim.Act<Peer>(origin, look_up_member_9);
  sim.RunFor(1min);

  const auto lookups = sim.Facts<ring::LookupEnded>();
  ASSERT_EQ(lookups.size(), 2);
  EXPECT_EQ(lookups[0].fact.owner, Address::Member(9));
  EXPECT_EQ(lookups[1].fact.owner, Address());
  EXPECT_EQ(lookups[1].time, manyways::Time(3min + 30s));
}

TEST(XRingTest, GreetingsDoNotMultiplyUnderHeavyChurn) {
  Simulation sim(manyways::DefineProtocol(), R"(
    nodes: 500 joins { over: "1s" } churn { from: "20s" exponential { mean: "10s" } }
    params { heartbeat: "500ms" finger_refresh: "2s" })");
  sim.RunFor(20s);
  for (int tenth = 0; tenth < 100; ++tenth) {
    const uint64_t before = sim.Snapshot().messages;
    sim.RunFor(100ms);
    ASSERT_LT(sim.Snapshot().messages - before, 500 * 20);
  }
}

TEST(XRingTest, ThePapersScenarioGivesThePapersFigures) {
  const manyways::Summary summary =
      Simulation::FromFile(manyways::DefineProtocol(), "protocols/xring/scenarios/paper.txtpb",
                           "nodes=1024,params.lookup_every=100s")
          .Finish();
  EXPECT_THAT(summary.properties.at("ring_converged").at, testing::Optional(testing::Lt(manyways::Time(5min))));
  EXPECT_THAT(summary.reported.at("lookup_success_rate"), testing::AllOf(testing::Gt(0.92), testing::Lt(0.99)));
  EXPECT_NEAR(summary.histograms.at("lookup_hops").mean, std::log2(1024) / 2 + 1, 1);
}

}  // namespace
}  // namespace xring
