#include <gtest/gtest.h>

#include "examples/swim/member.h"
#include "runtime_sim/simulation.h"

namespace swim {
namespace {

using namespace std::chrono_literals;

constexpr Address kWitness = Address::Member(0);
constexpr Address kVictim = Address::Member(3);

class SwimTest : public testing::Test {
 protected:
  const Update& BeliefInVictim() const { return sim_.Get<Member>(kWitness).view().Of(kVictim); }

  bool RunUntilVictimIs(Status status) {
    return sim_.RunUntil([&] { return BeliefInVictim().status() == status; }, 10s);
  }

  bool RunUntilViewsAreRight() {
    return sim_.RunUntil([&] { return sim_.Holds("views_are_right"); }, 10s);
  }

  manyways::Simulation sim_{manyways::DefineProtocol(), "nodes: 8"};
};

TEST_F(SwimTest, ACrashedMemberIsDeclaredDeadAndRejoinsAfterItsRestart) {
  sim_.RunFor(1s);
  sim_.Crash(kVictim);
  ASSERT_TRUE(RunUntilVictimIs(SUSPECT));
  ASSERT_TRUE(RunUntilViewsAreRight());
  EXPECT_EQ(BeliefInVictim().status(), DEAD);

  sim_.Restart(kVictim);
  ASSERT_TRUE(RunUntilViewsAreRight());
  EXPECT_EQ(BeliefInVictim().status(), ALIVE);
  EXPECT_EQ(BeliefInVictim().incarnation(), 1u);
}

TEST_F(SwimTest, ASuspectThatWasOnlySlowClearsItsName) {
  sim_.RunFor(1s);
  sim_.Inject("nodes: 3 pause {}");
  ASSERT_TRUE(RunUntilVictimIs(SUSPECT));

  sim_.Heal();
  sim_.RunFor(5s);
  EXPECT_TRUE(sim_.Holds("suspicion_refuted"));
  for (const auto& belief : sim_.Facts<Update>()) EXPECT_NE(belief.fact.status(), DEAD);
}

TEST_F(SwimTest, HelpersVouchForAMemberBehindABrokenLink) {
  sim_.Inject("nodes: 0 peers: 3 partition {}");
  sim_.RunFor(30s);
  EXPECT_TRUE(sim_.Facts<Update>().empty()) << "somebody was suspected";
}

}  // namespace
}  // namespace swim
