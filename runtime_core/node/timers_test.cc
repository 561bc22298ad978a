#include "runtime_core/node/fake_runtime.h"

namespace manyways {
namespace {

using TimersTest = FakeRuntime;

TEST_F(TimersTest, ATimerInheritsTheEarlierAlarmOfACancelledOne) {
  Act([] {
    Node::Cancel(Node::After(1s, Number{1}));
    Node::After(3s, Number{2});
  });
  ASSERT_EQ(alarms_.size(), 1);
  Ring(alarms_[0]);
  EXPECT_THAT(seen(), IsEmpty());
  ASSERT_EQ(alarms_.back().first, Time(3s));
  Ring(alarms_.back());
  EXPECT_THAT(seen(), ElementsAre("2"));
}

TEST_F(TimersTest, ALatePeriodicTimerSkipsTheTicksThatItMissed) {
  Act([] { Node::Every(1s, Number{1}); });
  runtime_.context().SetTime(Time(3500ms), Time(3500ms));
  runtime_.timers().Alarm(state_, alarms_[0].first, alarms_[0].second);
  EXPECT_THAT(seen(), ElementsAre("1"));
  EXPECT_EQ(alarms_.back().first, Time(4s));
}

TEST_F(TimersTest, AnIdleNodeKeepsOnlyTheSlotsThatItNeeds) {
  Act([] {
    Node::After(1h, Number{0});
    for (int i = 1; i <= 4; ++i) Node::After(i * 1s, Number{i});
  });
  for (int i = 1; i <= 3; ++i) Ring(alarms_[i]);
  EXPECT_EQ(state_.timers.slots().size(), 5);
  Ring(alarms_[4]);
  EXPECT_EQ(state_.timers.slots().size(), 1);
  Ring(alarms_[0]);
  EXPECT_THAT(seen(), ElementsAre("1", "2", "3", "4", "0"));
}

}  // namespace
}  // namespace manyways
