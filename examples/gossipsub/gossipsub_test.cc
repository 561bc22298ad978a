#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "examples/gossipsub/router.h"
#include "runtime_sim/simulation.h"

namespace gossipsub {
namespace {

using namespace std::chrono_literals;
using manyways::DefineProtocol;
using manyways::Simulation;
using manyways::Summary;
using ::testing::AllOf;
using ::testing::Contains;
using ::testing::Ge;
using ::testing::Le;
using ::testing::Not;

constexpr std::string_view kScenario = R"(
  nodes: 60 duration: "20s"
  network { constant: "20ms" upload: "25Mbit" download: "100Mbit" }
  params { blocks: 2 block_bytes: 200000 block_interval: "5s" })";

Summary Finish(const std::string& settings) {
  return Simulation(DefineProtocol(), std::string(kScenario), settings).Finish();
}

TEST(GossipsubTest, EveryNodeGetsEveryBlockOnce) {
  const Summary summary = Finish("seed=1");
  EXPECT_EQ(summary.reported.at("delivered_share"), 1);
  EXPECT_EQ(summary.histograms.at("delivery_seconds").count, 2 * 59);
}

TEST(GossipsubTest, MeshesAreMutualAndWithinTheirBounds) {
  Simulation sim(DefineProtocol(), std::string(kScenario), "params.d_high=7");
  sim.RunFor(15s);
  for (const Address node : sim.Members()) {
    const std::vector<Address> mesh = sim.Get<Router>(node).Mesh();
    EXPECT_THAT(mesh.size(), AllOf(Ge(4), Le(7)));
    for (const Address peer : mesh) EXPECT_THAT(sim.Get<Router>(peer).Mesh(), Contains(node));
  }
}

TEST(GossipsubTest, ACrashedNodeLeavesItsPeersMeshes) {
  Simulation sim(DefineProtocol(), std::string(kScenario));
  sim.RunFor(3s);
  sim.Crash(Address::Member(7));
  sim.RunFor(2s);
  for (const Address node : sim.Members()) {
    if (!sim.IsUp(node)) continue;
    EXPECT_THAT(sim.Get<Router>(node).Mesh(), Not(Contains(Address::Member(7))));
  }
}

TEST(GossipsubTest, WithoutAMeshGossipAloneSpreadsTheBlocks) {
  const Summary summary = Finish("params.d=0,params.d_low=0");
  EXPECT_EQ(summary.reported.at("delivered_share"), 1);
  EXPECT_GE(summary.counters.at("blocks_asked_for"), 2 * 59);
  EXPECT_EQ(Finish("params.d=0,params.d_low=0,params.mcache_gossip=0").reported.at("delivered_share"), 0);
}

TEST(GossipsubTest, IDontWantSavesDuplicates) {
  EXPECT_LT(Finish("seed=1").counters.at("duplicates"),
            0.9 * Finish("params.idontwant_bytes=1000000").counters.at("duplicates"));
}

TEST(GossipsubTest, LargerBlocksTakeLonger) {
  EXPECT_GT(Finish("params.block_bytes=1000000").histograms.at("delivery_seconds").p50,
            2 * Finish("params.block_bytes=100000").histograms.at("delivery_seconds").p50);
}

}  // namespace
}  // namespace gossipsub
