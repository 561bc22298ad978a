#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "protocols/kademlia/peer.h"
#include "runtime_sim/simulation.h"

namespace kademlia {
namespace {

using namespace std::chrono_literals;
using manyways::DefineProtocol;
using manyways::Simulation;
using ::testing::ElementsAre;

constexpr Address kFirst = Address::Member(0);
constexpr Address kSecond = Address::Member(1);

// Of so many lookups, those that find just the eight live nodes that are closest.
int ExactLookups(Simulation& sim, int lookups) {
  std::vector<Contact> live;
  for (const Address node : sim.Members()) {
    if (sim.IsUp(node)) live.push_back(Contact::At(sim.Get<Peer>(node).id(), node));
  }
  manyways::RandomStream random;
  int exact = 0;
  for (int i = 0; i < lookups; ++i) {
    const Id target = Id::Random(random);
    std::ranges::sort(live, {}, [&](const Contact& contact) { return contact.id ^ target; });
    const Address asker = live[kBucketSize + random.Below(live.size() - kBucketSize)].address();
    const Contacts found = sim.Ask<Located>(asker, Locate{target}, 1min).value().nodes;
    exact += std::ranges::equal(found, std::span(live).first(kBucketSize)) ? 1 : 0;
  }
  return exact;
}

TEST(KademliaTest, NodesThatStartTogetherFormOneNetwork) {
  Simulation sim(DefineProtocol(), "nodes: 300");
  sim.RunFor(1min);
  EXPECT_GE(ExactLookups(sim, 100), 98);
}

TEST(KademliaTest, PrefilledTablesWorkWithoutAMessage) {
  Simulation sim(DefineProtocol(), "nodes: 2000 params { prefill: true }");
  sim.RunFor(0s);
  EXPECT_EQ(sim.Snapshot().messages, 0);
  EXPECT_EQ(ExactLookups(sim, 100), 100);
}

TEST(KademliaTest, RefreshesClearOutTheDead) {
  Simulation sim(DefineProtocol(), "nodes: 300 params { prefill: true }");
  sim.RunFor(0s);
  for (uint32_t member = 150; member < 300; ++member) sim.Crash(Address::Member(member));
  const auto dead_neighbours = [&] {
    int64_t dead = 0;
    for (const Address node : manyways::MemberRange(0, 150)) {
      const Peer& peer = sim.Get<Peer>(node);
      dead += std::ranges::count_if(peer.table().Closest(peer.id()),
                                    [&](const Contact& contact) { return !sim.IsUp(contact.address()); });
    }
    return dead;
  };
  EXPECT_GT(dead_neighbours(), 500);
  sim.RunFor(40min);
  EXPECT_LT(dead_neighbours(), 25);
  EXPECT_GE(ExactLookups(sim, 100), 98);
}

TEST(KademliaTest, ANodeFindsItsWayBackAfterAnOutage) {
  Simulation sim(DefineProtocol(), "nodes: 50");
  sim.RunFor(1min);
  sim.Isolate(kFirst);
  sim.RunFor(2h);
  EXPECT_TRUE(sim.Get<Peer>(kFirst).table().Closest({}).empty());
  sim.Heal();
  sim.RunFor(1min);
  EXPECT_TRUE(sim.Get<Peer>(kFirst).table().Closest({}).full());
}

TEST(KademliaTest, LatePongsSetOffNoChainOfPings) {
  Simulation sim(DefineProtocol(), "nodes: 2 duration: 1h network { constant: 1100ms } params { timeout: 2s }");
  // Each only tries to join: three pings, and their pongs, about twice a minute.
  EXPECT_LT(sim.Finish().messages, 2 * 6 * 130);
}

TEST(KademliaTest, AnAnnouncedPeerIsFoundWithAndWithoutTheCodec) {
  std::vector<uint64_t> digests;
  for (const char* codec : {"network.codec=false", "network.codec=true"}) {
    Simulation sim(DefineProtocol(), "nodes: 60", codec);
    sim.RunFor(1min);
    const Id torrent = Id::FromKey(7);
    EXPECT_TRUE(sim.Ask<Swarm>(kSecond, Search{torrent}, 1min).value().peers.empty());
    EXPECT_EQ(sim.Ask<Swarm>(kFirst, Search{torrent, 6881}, 1min).value().stored_at, kBucketSize);
    EXPECT_THAT(sim.Ask<Swarm>(kSecond, Search{torrent}, 1min).value().peers,
                ElementsAre(Downloader{0x0a000000, 6881}));
    digests.push_back(sim.Snapshot().digest);
  }
  EXPECT_EQ(digests[0], digests[1]);
}

// The digest covers the order of the contacts in each reply, and so every choice of the table and the shortlist.
TEST(KademliaTest, ThePapersScenarioHasTheDigestsOfRelease1) {
  const auto digest_with = [](const std::string& params) {
    const std::string overrides = "nodes=300,duration=20m,params.lookups_an_hour=2000," + params;
    return Simulation::FromFile(DefineProtocol(), "protocols/kademlia/scenarios/paper.txtpb", overrides)
        .Finish()
        .digest;
  };
  EXPECT_EQ(digest_with("params.parallel=2"), 0x65dbe8219fd15892);
  EXPECT_EQ(digest_with("params.parallel=5,params.prefill=false"), 0x072342bc062688ae);
}

TEST(KademliaTest, TheCodecLeavesThePapersScenarioAsItIs) {
  const auto run = [](const std::string& codec) {
    const std::string overrides = "nodes=300,duration=20m,params.lookups_an_hour=2000,network.codec=" + codec;
    return Simulation::FromFile(DefineProtocol(), "protocols/kademlia/scenarios/paper.txtpb", overrides).Finish();
  };
  const manyways::Summary plain = run("false");
  EXPECT_EQ(run("true").digest, plain.digest);
  EXPECT_NEAR(plain.reported.at("timeout_rate"), 0.425, 0.15);
}

}  // namespace
}  // namespace kademlia
