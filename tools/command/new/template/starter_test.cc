#include <gtest/gtest.h>

#include "runtime_sim/simulation.h"

namespace {

using namespace std::chrono_literals;

TEST(RumourTest, ReachesANodeOnceItsPartitionHeals) {
  manyways::Simulation sim(manyways::DefineProtocol(), "nodes: 16");
  sim.Isolate(manyways::Address::Member(7));
  sim.RunFor(5s);
  EXPECT_FALSE(sim.Holds("all_know"));

  sim.Heal();
  EXPECT_TRUE(sim.RunUntil([&] { return sim.Holds("all_know"); }, 5s));
}

}  // namespace
