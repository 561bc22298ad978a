// The archive under the test harness.

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "api/linearizability/linearizable.h"
#include "api/manyways.h"
#include "runtime_core/errors.h"
#include "runtime_sim/simulation.h"
#include "tests/compatibility/release1/program/keeper.h"
#include "tests/compatibility/release1/program/messages.h"
#include "tests/compatibility/release1/program/ticket_model.h"

namespace archive {
namespace {

using manyways::DefineProtocol;
using manyways::Simulation;
using manyways::Summary;
using manyways::Time;

constexpr Address kFirst = Address::Member(0);
constexpr Address kSecond = Address::Member(1);
constexpr Address kThird = Address::Member(2);

constexpr const char* kOneKeeper = "nodes: 3 roles { name: 'keeper' count: 1 } roles { name: 'client' }";

std::string StoredPath(const std::string& file) { return "tests/compatibility/release1/scenarios/" + file; }

uint64_t StoredDigest(const std::string& scenario) {
  std::ifstream file(StoredPath("digests.txt"));
  std::string name;
  uint64_t digest = 0;
  while (file >> name >> std::hex >> digest) {
    if (name == scenario) return digest;
  }
  throw std::runtime_error("no digest is stored for " + scenario);
}

std::string RefusalOf(const std::string& overrides) {
  try {
    const Simulation sim(DefineProtocol(), "", overrides);
  } catch (const manyways::InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(HarnessTest, TheTourHasItsStoredResult) {
  Simulation sim = Simulation::FromFile(DefineProtocol(), StoredPath("tour.txtpb"));
  const Summary summary = sim.Finish();

  EXPECT_EQ(summary.digest, StoredDigest("tour"));
  EXPECT_EQ(summary.runtime, "sim");
  EXPECT_EQ(summary.protocol, "archive");
  EXPECT_EQ(summary.seed, 7U);
  EXPECT_EQ(summary.nodes, 5U);
  EXPECT_EQ(summary.simulated, 1s);
  EXPECT_GT(summary.events, summary.messages);
  EXPECT_FALSE(summary.interrupted || summary.failure || summary.HasFinding());
  EXPECT_EQ(summary.dropped.at("late_reply"), 1U);
  EXPECT_EQ(summary.counters.at("operations"), 12);
  EXPECT_EQ(summary.reported.at("finished"), 3);
  const Summary::Distribution round_trip{.count = 12, .mean = 0.004, .p50 = 0.004, .p99 = 0.004, .max = 0.004};
  EXPECT_EQ(summary.histograms.at("round_trip_seconds"), round_trip);
  const Summary::Verdict held{
      .kind = "always", .held = true, .failed = false, .at = {}, .explanation = "", .abstained = false};
  EXPECT_EQ(summary.properties.at("linearizable"), held);
}

TEST(HarnessTest, TheUsersNetworkModelIsLinkedIn) {
  EXPECT_EQ(Simulation::FromFile(DefineProtocol(), StoredPath("own_model.txtpb")).Finish().digest,
            StoredDigest("own_model"));
  EXPECT_NE(RefusalOf("network.model.name=detours").find("detours need a network with sites"), std::string::npos);
}

TEST(HarnessTest, ParametersHaveBoundsAndACheck) {
  EXPECT_EQ(RefusalOf("params.operations=1000"), "accepted");
  EXPECT_NE(RefusalOf("params.operations=1001"), "accepted");
  EXPECT_NE(RefusalOf("params.pace=1us"), "accepted");
  EXPECT_NE(RefusalOf("params.keys=''").find("needs at least one letter"), std::string::npos);
}

TEST(HarnessTest, ItStepsAndShowsFactsAndLogs) {
  Simulation moved(DefineProtocol());
  moved = Simulation::FromFile(DefineProtocol(), StoredPath("tour.txtpb"), "params.operations=1");
  Simulation sim(std::move(moved));
  EXPECT_EQ(sim.Members().size(), 5U);
  EXPECT_TRUE(sim.Step());
  EXPECT_EQ(sim.Snapshot().events, 1U);
  EXPECT_FALSE(sim.Holds("served"));
  EXPECT_TRUE(sim.RunUntil([&] { return sim.Facts<Finished>().size() == 3; }, 1s));
  EXPECT_TRUE(sim.Holds("served"));

  const std::vector<Simulation::Published<Invocation>> requests = sim.Facts<Invocation>();
  ASSERT_EQ(requests.size(), 2U);
  EXPECT_LT(requests[0].time, sim.Now());
  EXPECT_NE(requests[0].node, requests[1].node);
  EXPECT_EQ(requests[0].fact.id(), 1U);
  const auto is_the_line = [](const std::string& line) { return line.ends_with("an address: #2"); };
  EXPECT_TRUE(std::ranges::any_of(sim.LogLines(), is_the_line));
}

TEST(HarnessTest, AnAcknowledgedWriteOutlivesACrash) {
  Simulation sim(DefineProtocol(), "nodes: 1");
  sim.RunFor(0s);
  const Result<Completion> written = sim.Ask<Completion>(kFirst, Keeper::WriteOf("a", "kept"), 1s);
  EXPECT_EQ(written.value().outcome(), Completion::OK);
  sim.Act<Keeper>(kFirst, [](Keeper& keeper) { keeper.On(Node::Self(), Keeper::WriteOf("a", "lost")); });
  sim.Crash(kFirst);
  EXPECT_FALSE(sim.IsUp(kFirst));
  sim.Restart(kFirst);
  EXPECT_EQ(sim.Get<Keeper>(kFirst).values().at("a"), "kept");

  uint64_t nonce = 0;
  sim.Ask<Pong>(kFirst, Ping{5}, [&](const Pong& pong) { nonce = pong.nonce; });
  sim.RunFor(10ms);
  EXPECT_EQ(nonce, 5U);
}

TEST(HarnessTest, APartitionLastsUntilItIsHealed) {
  Simulation sim(DefineProtocol(), "nodes: 3");
  sim.RunFor(0s);
  // All this is over before the keepers' own first greeting.
  const auto arrives = [&](Address from, Address to) {
    const int before = sim.Get<Keeper>(to).hellos();
    sim.Send(from, to, Hello{});
    sim.RunFor(20ms);
    return sim.Get<Keeper>(to).hellos() > before;
  };
  sim.Partition({kFirst, kSecond});
  EXPECT_TRUE(arrives(kFirst, kSecond));
  EXPECT_FALSE(arrives(kFirst, kThird));
  sim.Isolate(kSecond);
  EXPECT_FALSE(arrives(kFirst, kSecond));
  sim.Heal();
  EXPECT_TRUE(arrives(kFirst, kThird));
}

TEST(HarnessTest, AKeeperThatForgetsIsCaught) {
  Simulation sim(DefineProtocol(), kOneKeeper, "params.flaw=FORGETS");
  sim.Inject("at: '3s' lasts: '100ms' nodes: 0 crash {}");
  const Summary summary = sim.Finish();

  EXPECT_TRUE(summary.HasFinding());
  EXPECT_EQ(summary.faults.at("crash"), 1U);
  EXPECT_GT(summary.counters.at("breaks"), 0);
  const Summary::Verdict& verdict = summary.properties.at("linearizable");
  EXPECT_TRUE(verdict.failed);
  EXPECT_GT(verdict.at.value(), Time(3s));
  EXPECT_FALSE(verdict.explanation.empty());
}

TEST(HarnessTest, AnEventuallyPropertyExplainsItsFailure) {
  Simulation sim(DefineProtocol(), kOneKeeper, "network.loss=1");
  EXPECT_EQ(sim.Finish().properties.at("served").explanation, "no operation has succeeded");
}

TEST(HarnessTest, AFailureIsThrown) {
  Simulation sim(DefineProtocol(), kOneKeeper, "params.flaw=THROWS");
  EXPECT_THROW(sim.RunFor(10s), std::runtime_error);
}

// It writes one key, and then finds the value under another.
class Dreamer : public Node {
 public:
  void OnStart() override {
    Completion response;
    Invocation request = Keeper::WriteOf("a", Params<ArchiveParams>().keys());
    Publish(request);
    Publish(response);
    response.set_value(request.value());
    request.set_function(Invocation::READ);
    request.set_key("b");
    Publish(request);
    Publish(response);
  }
};

TEST(HarnessTest, ATestMayDefineAProtocolOfItsOwn) {
  manyways::Protocol protocol("dream");
  protocol.SetParams<ArchiveParams>()
      .AddRole<Dreamer>("dreamer")
      .Always<manyways::Linearizable<manyways::RegisterModel, 1000>>("register")
      .Always<manyways::Linearizable<manyways::KeyValueModel>>("store");
  const Summary summary = Simulation(protocol, "nodes: 1").Finish();
  EXPECT_TRUE(summary.properties.at("register").held);
  EXPECT_FALSE(summary.properties.at("store").held);
}

// It takes the ticket that a greeting names, and tells which it has.
class Queuer : public Node {
 public:
  using Messages = MessageList<Hello, Ping>;

  void OnStart() override { Disk::Sync(Hello{0}); }
  Task<> On(Address /*from*/, const Hello& hello) {
    Publish(TicketModel::Request{1});
    co_await Sleep(1ms);
    ticket_ = hello.values;
    Publish(TicketModel::Response{1, hello.values});
  }
  Task<std::optional<Pong>> On(Address /*from*/, const Ping& /*ping*/) { co_return Pong{ticket_, Self()}; }

 private:
  uint64_t ticket_ = 0;
};

TEST(HarnessTest, AModelOfPlainStructsMakesAProperty) {
  using Fair = manyways::Linearizable<TicketModel>;
  Simulation sim(manyways::Protocol("queue").AddRole<Queuer>("queuer").Always<Fair>("fair"), "nodes: 1");
  const auto take = [&](uint64_t ticket) {
    sim.Send(kFirst, kFirst, Hello{ticket});
    sim.RunFor(1s);
  };
  sim.RunFor(1s);
  take(1);
  EXPECT_EQ(sim.Ask<Pong>(kFirst, Ping{}, 1s).value().nonce, 1U);
  EXPECT_TRUE(sim.Holds("fair"));
  take(1);
  EXPECT_FALSE(sim.Holds("fair"));
}

TEST(SummaryTest, ItDescribesItself) {
  Summary summary;
  summary.failure = Summary::Failure{.time = Time(1s), .node = kThird, .cause = "the shelf has collapsed"};
  EXPECT_TRUE(summary.HasFinding());
  EXPECT_NE(summary.DescribeFailure().find("the shelf has collapsed"), std::string::npos);
}

}  // namespace
}  // namespace archive
