// Runs the C++ that the manual shows. What is no part of gossip.h stands just before its test.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstddef>
#include <cstdint>
#include <vector>

#include "api/linearizability/linearizable.h"
#include "runtime_sim/simulation.h"
#include "tests/docs/gossip.h"

namespace manyways {
namespace {

using gossip::Server;

constexpr Address kFirst = Address::Member(0);
constexpr Address kSecond = Address::Member(1);

TEST(GossipTest, ANodeCatchesUpAfterAPartition) {
  Simulation sim(DefineProtocol(), "nodes: 5");
  sim.RunFor(10s);
  sim.Isolate(Address::Member(2));
  sim.Act<Server>(Address::Member(0), [](Server& server) { server.Write("x"); });
  sim.RunFor(10s);
  EXPECT_FALSE(sim.Get<Server>(Address::Member(2)).has("x"));
  sim.Heal();
  EXPECT_TRUE(sim.RunUntil([&] { return sim.Get<Server>(Address::Member(2)).has("x"); }, 1min));
}

TEST(GossipTest, AProbeNamesASilentPeer) {
  Simulation sim(DefineProtocol(), "nodes: 2");
  sim.RunFor(1min);
  EXPECT_THAT(sim.LogLines(), testing::IsEmpty());
  sim.Crash(kSecond);
  sim.RunFor(1min);
  EXPECT_THAT(sim.LogLines(), testing::Contains(testing::HasSubstr("#1 is silent")));
}

TEST(GossipTest, AVoteOutlivesACrash) {
  Simulation sim(DefineProtocol(), "nodes: 1");
  sim.RunFor(2s);
  sim.Restart(kFirst);
  sim.RunFor(2s);
  ASSERT_EQ(sim.Facts<gossip::Leads>().size(), 2);
  EXPECT_EQ(sim.Facts<gossip::Leads>().back().fact.term, 2);
}

TEST(GossipTest, ASecondLeaderOfATermBreaksTheProperty) {
  Simulation sim(DefineProtocol(), "nodes: 5");
  sim.RunFor(2s);
  EXPECT_TRUE(sim.Holds("one_leader"));
  for (const Address node : {kFirst, kSecond}) sim.Act<Server>(node, [](Server&) { Node::Publish(gossip::Leads{9}); });
  EXPECT_FALSE(sim.Holds("one_leader"));
}

struct Entry {
  uint64_t index;
};
struct Acknowledged {
  uint64_t count;
};

class Leader : public Node {
 public:
  using Messages = MessageList<Acknowledged>;

  void OnStart() override {
    for (uint64_t index = 0; index < 1000; ++index) entries_.push_back({index});
    Pour();
  }
  void On(Address /*from*/, const Acknowledged& acknowledged) { acknowledged_ = acknowledged.count; }

  void Pour() {
    while (next_ < entries_.size() && SendReliably(follower_, entries_[next_])) ++next_;
  }
  void OnRoom(Address /*peer*/) override { Pour(); }
  void OnBroken(Address /*peer*/) override {
    next_ = acknowledged_;
    Pour();
  }

 private:
  Address follower_ = Members("follower")[0];
  std::vector<Entry> entries_;
  size_t next_ = 0;
  size_t acknowledged_ = 0;
};

class Follower : public Node {
 public:
  using Messages = MessageList<Entry>;

  uint64_t count() const { return count_; }
  void On(Address leader, const Entry& entry) {
    if (entry.index == count_) Send(leader, Acknowledged{++count_});
  }

 private:
  uint64_t count_ = 0;
};

TEST(ReliableMessagesTest, EntriesPassAFullQueueAndABrokenConnection) {
  Simulation sim(Protocol("log").AddRole<Leader>("leader").AddRole<Follower>("follower"),
                 R"(nodes: 2 roles { name: "leader" count: 1 } roles { name: "follower" })",
                 "connections.queue_bytes=2048");
  sim.RunFor(0s);
  ASSERT_TRUE(sim.RunUntil([&] { return sim.Get<Follower>(kSecond).count() == 300; }, 1min));
  sim.Inject("disconnect {}");
  EXPECT_TRUE(sim.RunUntil([&] { return sim.Get<Follower>(kSecond).count() == 1000; }, 1min));
}

struct Tick {};
struct Books {
  uint64_t days;
};

class Teller : public manyways::Node {
 public:
  using Timers = manyways::MessageList<Tick>;  // Only the node's own timers can bring these.

  Teller() = default;
  explicit Teller(const Books& saved) : books_(saved) {}
  Books Save() const { return books_; }

  void OnStart() override { Every(1s, Tick{}); }
  void On(const Tick& /*tick*/) { ++books_.days; }

 private:
  Books books_{};
};

TEST(CheckpointsTest, ATellerIsRebuiltFromItsBooks) {
  Simulation sim(Protocol("bank").AddRole<Teller>("teller"), "nodes: 1");
  sim.RunFor(3s);
  EXPECT_EQ(Teller(sim.Get<Teller>(kFirst).Save()).Save().days, 3);
}

// A role for tests that act in its place.
class Idle : public Node {};

const manyways::Counter kRetries("retries");                          // kRetries.Add();
const manyways::Histogram<> kHops("hops");                            // kHops.Record(3);
const manyways::Histogram<manyways::Duration> kWait("wait_seconds");  // kWait.Record(Now() - begun);

TEST(MetricsTest, TheSummaryHasTheirTotals) {
  Simulation sim(Protocol("idle").AddRole<Idle>("idle"), "nodes: 2");
  const Time begun = sim.Now();
  sim.RunFor(2s);
  for (const Address node : sim.Members()) {
    sim.Act<Idle>(node, [&](Idle&) {
      kRetries.Add();
      kHops.Record(3);
      kWait.Record(Node::Now() - begun);
    });
  }
  const Summary summary = sim.Snapshot();
  EXPECT_EQ(summary.counters.at("retries"), 2);
  EXPECT_EQ(summary.histograms.at("hops").mean, 3);
  EXPECT_EQ(summary.histograms.at("wait_seconds").max, 2);
}

const manyways::FaultPoint kSmallBatch("small_batch");

size_t BatchLimit() { return kSmallBatch.Strikes() ? 1 : 100; }

TEST(FaultPointsTest, APointStrikesWhileItsFaultIsInForce) {
  Simulation sim(Protocol("idle").AddRole<Idle>("idle"), "nodes: 1");
  sim.Inject("at: '1s' lasts: '1s' point { name: 'small_batch' }");
  std::vector<size_t> limits;
  for (const Duration wait : {500ms, 1000ms, 1000ms}) {
    sim.RunFor(wait);
    sim.Act<Idle>(kFirst, [&](Idle&) { limits.push_back(BatchLimit()); });
  }
  EXPECT_THAT(limits, testing::ElementsAre(100, 1, 100));
}

TEST(LinearizabilityTest, AReadOfWhatNobodyWroteBreaksTheProperty) {
  Protocol protocol("store");
  protocol.AddRole<Idle>("client");
  protocol.Always<Linearizable<KeyValueModel>>("linearizable");
  Simulation sim(protocol, "nodes: 1");
  sim.RunFor(1s);
  sim.Act<Idle>(kFirst, [](Idle&) { Node::Publish(Invocation()); });
  EXPECT_TRUE(sim.Holds("linearizable"));
  Completion read;
  read.set_value("red");
  sim.Act<Idle>(kFirst, [&](Idle&) { Node::Publish(read); });
  EXPECT_FALSE(sim.Holds("linearizable"));
}

}  // namespace
}  // namespace manyways
