#include "runtime_sim/explore/quorum_rotation.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <set>
#include <string>

#include "api/manyways.h"
#include "runtime_sim/faults/fault_plan.h"

namespace manyways::explore {
namespace {

class Replica : public Node {};
class Customer : public Node {};

Scenario FiveReplicas(const std::string& rules) {
  const std::string text = "nodes: 7 roles { name: 'replica' count: 5 } roles { name: 'customer' } heal_at: 7s ";
  return {Protocol("bank").AddRole<Replica>("replica").AddRole<Customer>("customer"),
          ScenarioSource{.file = "bank.txtpb", .text = text + "random_faults { " + rules + " }"}};
}

Step StepOf(uint32_t member, Duration time) {
  Step step;
  step.member = member;
  step.time = Time(time);
  return step;
}

TEST(QuorumRotationTest, TheNextMajoritySharesOnlyItsPivotWithTheLast) {
  const Scenario scenario = FiveReplicas("");
  const FaultRules rules(scenario);
  RandomStream random(1);
  QuorumRotation rotation(scenario, rules, {}, MemberRange(0, 5), random);
  std::set<uint32_t> pivots;
  for (int turn = 0; turn < 100; ++turn) {
    const std::vector<config::Fault> faults = rotation.NextTurn(StepOf(2, 1s), {{1, 0.9}, {4, 0.8}, {0, 0.1}}, 500ms);
    const uint32_t pivot = rotation.majority().front();
    pivots.insert(pivot);
    EXPECT_THAT(rotation.majority(), testing::ElementsAre(pivot, 1, 4));
    ASSERT_EQ(faults.size(), 2);
    EXPECT_THAT(faults[0].peers(), testing::UnorderedElementsAreArray(rotation.majority()));
    EXPECT_THAT(faults[1].nodes(), testing::UnorderedElementsAreArray(rotation.majority()));
  }
  EXPECT_THAT(pivots, testing::ElementsAre(0, 2, 3));
}

TEST(QuorumRotationTest, AMajorityThatGetsNowhereLosesItsTurnInTheEnd) {
  const Scenario scenario = FiveReplicas("");
  const FaultRules rules(scenario);
  RandomStream random(1);
  QuorumRotation rotation(scenario, rules, {}, MemberRange(0, 5), random);
  rotation.NextTurn(StepOf(0, 1s), {}, 100ms);
  EXPECT_FALSE(rotation.EndsTurn(StepOf(rotation.majority().front(), 1050ms), 0.5));
  EXPECT_TRUE(rotation.EndsTurn(StepOf(rotation.majority().front(), 1200ms), 0.5));
}

TEST(QuorumRotationTest, NeedsThreeVictimsAndAWayToKeepThemOut) {
  EXPECT_TRUE(QuorumRotation::CanRotate(MemberRange(0, 5), FaultRules(FiveReplicas(""))));
  EXPECT_FALSE(QuorumRotation::CanRotate(MemberRange(5, 2), FaultRules(FiveReplicas(""))));
  EXPECT_FALSE(QuorumRotation::CanRotate(MemberRange(0, 5), FaultRules(FiveReplicas("role: 'customer'"))));
  EXPECT_FALSE(QuorumRotation::CanRotate(MemberRange(0, 5), FaultRules(FiveReplicas("kinds: [CLOCK]"))));
}

TEST(QuorumRotationTest, EveryStyleKeepsToTheScenariosKindsAndRole) {
  for (const std::string kind : {"CRASH", "PARTITION", "HOLD"}) {
    const Scenario scenario = FiveReplicas("role: 'replica' kinds: [" + kind + "]");
    const FaultRules rules(scenario);
    RandomStream random(1);
    std::set<int> kinds;
    for (int run = 0; run < 300; ++run) {
      QuorumRotation rotation(scenario, rules, QuorumRotation::Style::Draw(random), MemberRange(0, 5), random);
      for (const config::Fault& fault : rotation.NextTurn(StepOf(run % 7, 1s), {}, 500ms)) {
        kinds.insert(fault.kind_case());
        EXPECT_THAT(fault.nodes(), testing::Each(testing::Lt(5)));
        EXPECT_NO_THROW(ResolveFault(scenario, fault, "rotation"));
      }
    }
    EXPECT_THAT(kinds, testing::ElementsAre(scenario.config().random_faults().kinds(0))) << kind;
  }
}

}  // namespace
}  // namespace manyways::explore
