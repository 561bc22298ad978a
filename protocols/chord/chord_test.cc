#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <utility>

#include "protocols/chord/peer.h"
#include "runtime_sim/simulation.h"

namespace chord {
namespace {

using namespace std::chrono_literals;
using manyways::Simulation;

Simulation Ring(int nodes, const std::string& overrides = "") {
  return Simulation(manyways::DefineProtocol(),
                    "nodes: " + std::to_string(nodes) + " seed: " + std::to_string(nodes) +
                        R"( network { uniform { min: "1ms" max: "200ms" } })",
                    overrides);
}

bool Converges(Simulation& sim, Duration limit) {
  sim.RunFor(0s);
  return sim.RunUntil([&] { return sim.Holds("ring_converged"); }, limit);
}

Address Lookup(Simulation& sim, Address origin, Address wanted) {
  Address owner;
  sim.Act<Peer>(origin, [&](Peer& peer) {
    Peer::Spawn([&]() -> Task<> { owner = (co_await peer.FindOwner(Peer::KeyOf(wanted), origin)).owner; });
  });
  sim.RunFor(1min);
  return owner;
}

TEST(ChordTest, RingsOfEverySmallSizeFormFromSimultaneousJoins) {
  for (int nodes = 1; nodes <= 40; ++nodes) {
    Simulation sim = Ring(nodes);
    EXPECT_TRUE(Converges(sim, 5min)) << nodes << " nodes";
  }
}

TEST(ChordTest, AJoinerIsInPlaceWithItsFingersLongBeforeAnyTimer) {
  Simulation sim = Ring(100, R"(schedule[0]={at: "10m" join: 99},network.constant=10ms)");
  sim.RunFor(10min - 1s);
  ASSERT_TRUE(sim.Holds("ring_converged"));
  sim.RunFor(3s);
  EXPECT_TRUE(sim.Holds("ring_converged"));
  for (uint32_t level = 0; level < 4; ++level) EXPECT_TRUE(sim.Get<Peer>(Address::Member(99)).fingers()[level]);
}

TEST(ChordTest, TheSuccessorListBridgesThreeCrashesInARow) {
  Simulation sim = Ring(50);
  sim.RunFor(10min);
  const Address survivor = Address::Member(7);
  Address next = sim.Get<Peer>(survivor).successor();
  for (int i = 0; i < 3; ++i) sim.Crash(std::exchange(next, sim.Get<Peer>(next).successor()));
  sim.RunFor(30s);
  EXPECT_EQ(sim.Get<Peer>(survivor).successor(), next);
  EXPECT_TRUE(Converges(sim, 3min));
}

TEST(ChordTest, ALookupGoesRoundADeadFinger) {
  Simulation sim = Ring(50, "params.lookup_every=1h");
  sim.RunFor(30min);
  const Address origin = Address::Member(3);
  const Address finger = sim.Get<Peer>(origin).fingers()[0];
  const Address wanted = sim.Get<Peer>(sim.Get<Peer>(finger).successor()).successor();
  sim.Crash(finger);
  sim.RunFor(30s);
  ASSERT_EQ(sim.Get<Peer>(origin).fingers()[0], finger);
  EXPECT_EQ(Lookup(sim, origin, wanted), wanted);
}

TEST(ChordTest, AnyNodeComesBackToTheSameRing) {
  for (const Duration absence : {Duration(0s), Duration(10min)}) {
    for (const uint32_t member : {0, 11}) {
      Simulation sim = Ring(20);
      sim.RunFor(10min);
      sim.Crash(Address::Member(member));
      sim.RunFor(absence);
      sim.Restart(Address::Member(member));
      EXPECT_TRUE(Converges(sim, 3min)) << "member " << member;
    }
  }
}

TEST(ChordTest, InThePapersScenarioAllJoinAndLookupsAreRight) {
  const manyways::Summary summary =
      Simulation::FromFile(manyways::DefineProtocol(), "protocols/chord/scenarios/paper.txtpb", "nodes=1024").Finish();
  EXPECT_TRUE(summary.properties.at("ring_converged").held);
  EXPECT_EQ(summary.reported.at("joined_share"), 1);
  EXPECT_EQ(summary.reported.at("converged_lookup_success_rate"), 1);
  EXPECT_GT(summary.counters.at("lookups"), 1024 * 50);
  EXPECT_NEAR(summary.histograms.at("lookup_hops").mean, std::log2(1024) / 2 + 1, 1);
}

}  // namespace
}  // namespace chord
