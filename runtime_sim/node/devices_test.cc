#include "runtime_sim/node/fake_engine.h"

namespace manyways {
namespace {

void WriteAndSend() {
  Disk::Append("log", "x");
  Node::Send(Address::Member(1), Number{});
}

TEST(DiskDeviceTest, AMessageLeavesWhenTheSyncEnds) {
  FakeEngine engine("disk { sync_time: '7ms' }");
  engine.Act(1s, WriteAndSend);
  engine.RunThrough(2s);
  EXPECT_THAT(engine.departures(), ElementsAre(Time(1007ms)));
}

TEST(DiskDeviceTest, AFullDiskKeepsAWriterDownUntilTheFaultEnds) {
  FakeEngine engine("faults { at: '1s' lasts: '2s' nodes: 0 full_disk {} }");
  engine.Act(2s, WriteAndSend);
  engine.RunThrough(2999ms);
  EXPECT_FALSE(engine.state().running);
  engine.RunThrough(3s);
  EXPECT_TRUE(engine.state().running);
  EXPECT_THAT(engine.departures(), IsEmpty());
}

TEST(ConnectionDeviceTest, APeerThatNeverAnswersBreaksTheConnectionAfterTheTimeOut) {
  FakeEngine engine("connections { timeout: '2s' }");
  engine.Act(1s, [] { EXPECT_TRUE(Node::SendReliably(Address::Member(1), Number{})); });
  engine.RunThrough(2900ms);
  EXPECT_THAT(engine.seen(), IsEmpty());
  EXPECT_GT(engine.departures().size(), 1);
  engine.RunThrough(3100ms);
  EXPECT_THAT(engine.seen(), ElementsAre("broken"));
}

TEST(DatagramRouterTest, DatagramsQueueAtTheUplinkAndOneForNoMemberIsDropped) {
  FakeEngine engine("network { upload: '8kbit' header_bytes: 96 }");
  engine.Act(1s, [] {
    for (const uint32_t member : {1, 2, 1}) Node::Send(Address::Member(member), Number{});
  });
  EXPECT_THAT(engine.departures(), ElementsAre(Time(1100ms), Time(1200ms)));
  EXPECT_EQ(engine.Totals().dropped().at("unroutable"), 1);
}

TEST(DatagramRouterTest, ACrashReleasesTheMemoryOfTheNat) {
  FakeEngine engine("network { nat { share: 1 } } faults { at: '2s' nodes: 0 crash {} }");
  engine.Act(1s, [] { Node::Send(Address::Member(1), Number{}); });
  EXPECT_GT(engine.nat().capacity(), 0);
  engine.RunThrough(2s);
  EXPECT_EQ(engine.nat().capacity(), 0);
}

}  // namespace
}  // namespace manyways
