// Whole scenarios, drawn from every field of the schema, must give one run on any engine, threads and ranks.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdlib>

#include "runtime_sim/engine/heap_engine.h"
#include "runtime_sim/engine/lockstep.h"
#include "runtime_sim/engine/window_engine.h"
#include "runtime_sim/random_scenarios/jumble.h"
#include "runtime_sim/random_scenarios/scenario_draw.h"

namespace manyways {
namespace {

constexpr uint64_t kAllScenarios = 2000;

// Returns the number of events.
uint64_t ExpectOneRun(const ScenarioSource& source, bool is_padded = false) {
  const Scenario scenario(jumble::Define(is_padded), source);
  const LockstepRun reference = RunInLockstep<HeapEngine>(scenario, 1);
  for (const uint32_t threads : {1, 2}) {
    SCOPED_TRACE(testing::Message() << threads << " threads");
    ExpectSameRun(RunInLockstep<WindowEngine>(scenario, 1, Threads{threads, false}), reference);
  }
  if (scenario.config().network().sharing() != config::Network::FLOWS) {
    SCOPED_TRACE("ranks");
    ExpectSameRun(RunInLockstep<WindowEngine>(scenario, 3, Threads{1, false}), reference);
  }
  return reference.summary.events;
}

TEST(RandomScenariosTest, EnginesThreadsAndRanksAgree) {
  const uint64_t scenarios = std::getenv("MANYWAYS_EXHAUSTIVE") != nullptr ? kAllScenarios : 100;
  uint64_t events = 0;
  for (uint64_t seed = 1; seed <= scenarios && !HasFailure(); ++seed) {
    const DrawnScenario drawn = DrawScenario(seed);
    SCOPED_TRACE(drawn.Text());
    events += ExpectOneRun(drawn.source, seed % 2 == 0);
  }
  EXPECT_GT(events / scenarios, 300);
}

TEST(RandomScenariosTest, FlowsThatBeginInOneInstantFillAQueueInOneOrder) {
  ExpectOneRun({.text = "nodes: 6 duration: 3s network { sharing: FLOWS upload: '20kbit' queue_bytes: 1500 }"});
}

TEST(RandomScenariosTest, EveryFieldAndEveryValueOfAnEnumIsDrawn) {
  std::set<std::string> missing = NamesInSchema();
  ASSERT_TRUE(missing.contains("manyways.config.Fault.Trigger.after_quiet"));
  missing.erase("manyways.config.NO_FAULT");  // It is always refused.
  // These need a second binary. tests/upgrades compares the engines on them.
  for (const char* const name :
       {"UPGRADE", "DOWNGRADE", "Fault.upgrade", "Fault.downgrade", "Step.upgrade", "Step.downgrade"}) {
    missing.erase(std::string("manyways.config.") + name);
  }
  for (uint64_t seed = 1; seed <= kAllScenarios && !missing.empty(); ++seed) {
    for (const std::string& name : DrawScenario(seed).names) missing.erase(name);
  }
  EXPECT_THAT(missing, testing::IsEmpty());
}

}  // namespace
}  // namespace manyways
