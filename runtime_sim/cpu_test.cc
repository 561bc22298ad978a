// CPU time in a simulation, where a test can know each moment.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>
#include <string>
#include <vector>

#include "base/refusal.h"
#include "runtime_sim/simulation.h"

namespace manyways {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

constexpr Address kBoss = Address::Member(0);
constexpr Address kWorker = Address::Member(1);

struct Chore {
  uint64_t padding;
};
struct Memo {};
struct Handled {};

class Clerk : public Node {
 public:
  using Messages = MessageList<Chore, Memo>;

  void OnStart() override { ByteStream::Listen(80); }
  void On(Address /*from*/, const Chore& /*chore*/) { Publish(Handled{}); }
  void On(Address /*from*/, const Memo& /*memo*/) { Publish(Handled{}); }
  void OnStreamBytes(ByteStream /*stream*/) override { Publish(Handled{}); }
};

Simulation Office(const std::string& more = "") {
  Simulation sim(Protocol("office").AddRole<Clerk>("boss").AddRole<Clerk>("worker").SetPadding<Chore>(
                     [](const Chore& chore) { return chore.padding; }),
                 "nodes: 2 duration: '10s' roles { name: 'boss' count: 1 } roles { name: 'worker' } " + more);
  sim.RunFor(0s);
  return sim;
}

std::vector<Duration> HandledAt(Simulation& sim) {
  sim.RunFor(1s);
  std::vector<Duration> times;
  for (const auto& fact : sim.Facts<Handled>()) times.push_back(fact.time.time_since_epoch());
  return times;
}

void AsBoss(Simulation& sim, const std::function<void()>& action) {
  sim.Act<Clerk>(kBoss, [&](Clerk& /*boss*/) { action(); });
}

TEST(CpuTest, InputsQueueAtANodeThatTheScenarioCharges) {
  Simulation sim = Office("cpu_costs { role: 'worker' receive { per_message: '3ms' } }");
  for (int i = 0; i < 3; ++i) sim.Send(kBoss, kWorker, Memo{});
  EXPECT_THAT(HandledAt(sim), ElementsAre(10ms, 13ms, 16ms));
  const Summary::CpuLoad load = sim.Finish().cpu_load.value_or(Summary::CpuLoad());
  EXPECT_EQ(load.busiest_member, 1);
  EXPECT_DOUBLE_EQ(load.max, 0.009 / 10);
}

TEST(CpuTest, TheLastEntryThatMatchesCountsAndPaddingIsCharged) {
  Simulation sim = Office(R"(cpu_costs { send { per_message: "1ms" } }
                             cpu_costs { type: "Chore" send { per_megabyte: "2s" } }
                             cpu_costs { role: "worker" send { per_message: "1h" } })");
  AsBoss(sim, [] {
    Node::Send(kWorker, Memo{});
    Node::Send(kWorker, Chore{992});
  });
  EXPECT_THAT(HandledAt(sim), ElementsAre(11ms, 13ms));
}

TEST(CpuTest, EachOutputWaitsForTheWorkBeforeItAndNotForLaterWork) {
  Simulation sim = Office();
  AsBoss(sim, [] {
    Node::Send(kWorker, Memo{});
    Node::SpendCpuTime(100ms);
    Node::Send(kWorker, Memo{});
    static_cast<void>(Node::SendReliably(kWorker, Memo{}));
    Node::SpendCpuTime(100ms);
    static_cast<void>(Node::SendReliably(kWorker, Memo{}));
    Node::SpendCpuTime(100ms);
    Disk::Append("file", "bytes");
    Node::Send(kWorker, Memo{});
  });
  EXPECT_THAT(HandledAt(sim), ElementsAre(10ms, 110ms, 150ms, 210ms, 311ms));
}

TEST(CpuTest, AStreamsBytesWaitToo) {
  Simulation sim = Office();
  ByteStream stream;
  AsBoss(sim, [&] { stream = ByteStream::Connect(kWorker, 80); });
  sim.RunFor(1s);
  AsBoss(sim, [&] {
    Node::SpendCpuTime(100ms);
    static_cast<void>(stream.TryWrite("x"));
  });
  EXPECT_THAT(HandledAt(sim), ElementsAre(testing::AllOf(testing::Ge(1110ms), testing::Le(1111ms))));
}

TEST(CpuTest, APeriodicTimerSkipsTheTicksThatItsWorkHasMissed) {
  Simulation sim = Office();
  AsBoss(sim, [] {
    Node::Every(100ms, [] {
      Node::Publish(Handled{});
      Node::SpendCpuTime(350ms);
    });
  });
  EXPECT_THAT(HandledAt(sim), ElementsAre(100ms, 450ms, 800ms));
}

TEST(CpuTest, ATimerThatIsAlwaysDueLetsMessagesThrough) {
  Simulation sim = Office();
  AsBoss(sim, [] { Node::Every(1ms, [] { Node::SpendCpuTime(100ms); }); });
  sim.Send(kWorker, kBoss, Memo{});
  EXPECT_THAT(HandledAt(sim), ElementsAre(201ms));
}

TEST(CpuTest, ACrashDropsTheWorkAndWhatWaitsForIt) {
  Simulation sim = Office();
  AsBoss(sim, [] {
    Node::SpendCpuTime(500ms);
    Node::Send(kWorker, Memo{});
  });
  sim.RunFor(100ms);
  sim.Restart(kBoss);
  sim.Send(kWorker, kBoss, Memo{});
  EXPECT_THAT(HandledAt(sim), ElementsAre(110ms));
  EXPECT_DOUBLE_EQ(sim.Finish().cpu_load.value_or(Summary::CpuLoad()).max, 0.01);
}

TEST(CpuTest, ATimerOfANewLifeDoesNotWaitForTheLastLifesWork) {
  Simulation sim = Office();
  AsBoss(sim, [] {
    Node::After(1ms, [] {});
    Node::SpendCpuTime(Duration::max());
  });
  sim.RunFor(100ms);
  sim.Restart(kBoss);
  AsBoss(sim, [] { Node::After(5ms, [] { Node::Publish(Handled{}); }); });
  EXPECT_THAT(HandledAt(sim), ElementsAre(105ms));
}

TEST(CpuTest, ARunWithoutWorkHasNoLoad) { EXPECT_FALSE(Office().Finish().cpu_load); }

TEST(CpuTest, AMistakeInTheCostsIsNamed) {
  const auto refusal = [](const std::string& costs) {
    return RefusalOf([&] { Office("cpu_costs { " + costs + " }"); });
  };
  EXPECT_THAT(refusal("role: 'boss'"), HasSubstr(":1: cpu_costs[0]: needs a price"));
  EXPECT_THAT(refusal("role: 'bos' send {}"), HasSubstr(R"(cpu_costs[0].role: no node has the role "bos")"));
  EXPECT_THAT(refusal("type: 'Chor' send {}"), HasSubstr("cpu_costs[0].type: no role takes a message"));
}

TEST(PaddingTest, ADatagramsPaddingTakesTimeOnBothLinks) {
  Simulation sim = Office("network { upload: '8Mbit' download: '8Mbit' header_bytes: 0 }");
  sim.Send(kBoss, kWorker, Chore{992});
  EXPECT_THAT(HandledAt(sim), ElementsAre(12ms));
}

}  // namespace
}  // namespace manyways
