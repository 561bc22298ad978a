#include "tests/foreign/host.h"
#include "tests/foreign/specimen.h"

namespace manyways {
namespace {

TEST(ThreadLocalsTest, AreEachNodesOwnAndStartAfreshWithEachLife) {
  Hosts hosts;
  const auto append = [&](uint32_t member, char letter) {
    return hosts.In(member, [&] { return specimen::AppendToThreadLocal(letter); });
  };
  EXPECT_EQ(append(0, 'a'), "<a6");
  EXPECT_EQ(append(1, 'b'), "<b6");
  EXPECT_EQ(append(0, 'c'), "<ac7");
  EXPECT_EQ(hosts.In(1, [] { return specimen::from_five; }), 6);
  hosts.Restart(Address::Member(0));
  hosts.RunFor(1ms);
  EXPECT_EQ(append(0, 'd'), "<d6");
  EXPECT_EQ(specimen::AppendToThreadLocal('e'), "<e6");
}

TEST(ThreadLocalsTest, KeepTheNodesOnOneThread) {
  EXPECT_TRUE(internal::SpecOf(Protocol("hosts").AddRole<Host>("host")).roles.at(0).needs_one_thread);
}

}  // namespace
}  // namespace manyways
