// Each kind of fault, where a test can choose the moment and know the time. A datagram takes 10 ms.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "base/errors.h"
#include "runtime_sim/simulation.h"

namespace manyways {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

constexpr Address kFirst = Address::Member(0);
constexpr Address kSecond = Address::Member(1);
constexpr Address kThird = Address::Member(2);

const FaultPoint kDetour("detour");

struct Card {
  int64_t number;
};
struct Got {
  int64_t number;
  Time own_time;
};
struct Hung {};

class Patient : public Node {
 public:
  using Messages = MessageList<Card>;

  void On(Address /*from*/, const Card& card) { Publish(Got{card.number, Now()}); }
  void OnBroken(Address /*peer*/) override { Publish(Hung{}); }
};

class Ward : public Observer {
 public:
  using Facts = MessageList<Got>;

  void On(Address /*node*/, const Got& /*fact*/) {}
};

Simulation Patients(std::string_view scenario = "", uint64_t seed = 1) {
  Simulation sim(Protocol("ward").AddRole<Patient>("patient").AddObserver<Ward>(), scenario,
                 "nodes=3,seed=" + std::to_string(seed));
  sim.RunFor(0s);
  return sim;
}

template <typename Action>
void As(Simulation& sim, Address node, Action action) {
  sim.Act<Patient>(node, [&](Patient& /*patient*/) { action(); });
}

// As "NUMBER@MILLISECONDS", by the true time.
std::vector<std::string> Cards(const Simulation& sim, Address node) {
  std::vector<std::string> cards;
  for (const auto& [time, receiver, fact] : sim.Facts<Got>()) {
    if (receiver == node) cards.push_back(std::to_string(fact.number) + '@' + std::to_string((time - Time()) / 1ms));
  }
  return cards;
}

std::vector<int64_t> NumbersThrough(std::string_view fault) {
  Simulation sim = Patients();
  sim.Inject(fault);
  for (int number = 0; number < 1000; ++number) sim.Send(kFirst, kSecond, Card{number});
  sim.RunFor(1s);
  std::vector<int64_t> numbers;
  for (const auto& got : sim.Facts<Got>()) numbers.push_back(got.fact.number);
  return numbers;
}

std::string FileOf(Simulation& sim, const char* name) {
  std::string bytes;
  As(sim, kFirst, [&] { bytes = Disk::Read(name).value_or("none"); });
  return bytes;
}

TEST(FaultsTest, ANodeIsDownUntilItsLastCrashEnds) {
  Simulation sim = Patients(
      "faults { at: 1s lasts: 2s nodes: 1 crash {} } faults { at: 2s lasts: 2s nodes: 1 crash {} }"
      "schedule { at: 2500ms restart: 1 }");
  EXPECT_TRUE(sim.RunUntil([&] { return !sim.IsUp(kSecond); }, 9s));
  EXPECT_EQ(sim.Now(), Time(1s));
  EXPECT_TRUE(sim.RunUntil([&] { return sim.IsUp(kSecond); }, 9s));
  EXPECT_EQ(sim.Now(), Time(4s));
  EXPECT_EQ(sim.Snapshot().faults.at("crash"), 2);
}

TEST(FaultsTest, ACrashsEndDoesNotStartANodeThatTheScheduleHasStopped) {
  Simulation sim = Patients("faults { at: 1s lasts: 2s nodes: 1 crash {} } schedule { at: 2s crash: 1 }");
  sim.RunFor(9s);
  EXPECT_FALSE(sim.IsUp(kSecond));
}

TEST(FaultsTest, HealingEndsAFaultThatHasNoEnd) {
  Simulation sim = Patients("heal_at: 3s faults { at: 1s nodes: 1 crash {} }");
  sim.RunFor(2999ms);
  EXPECT_FALSE(sim.IsUp(kSecond));
  sim.RunFor(1ms);
  EXPECT_TRUE(sim.IsUp(kSecond));
}

TEST(FaultsTest, APausedNodeGetsItsTimersAndThenItsMessagesAfterwards) {
  Simulation sim = Patients();
  As(sim, kSecond, [] {
    Node::After(50ms, Card{1});
    Node::After(300ms, Card{3});
  });
  sim.Send(kFirst, kSecond, Card{2});
  sim.Inject("nodes: 1 pause {} lasts: 200ms");
  sim.RunFor(1s);
  EXPECT_THAT(Cards(sim, kSecond), ElementsAre("1@200", "2@200", "3@300"));
}

TEST(FaultsTest, APauseDoesNotReviveACancelledTimer) {
  Simulation sim = Patients();
  As(sim, kSecond, [] { Node::Cancel(Node::After(50ms, Card{1})); });
  sim.Inject("nodes: 1 pause {} lasts: 10ms");
  sim.RunFor(1s);
  EXPECT_THAT(Cards(sim, kSecond), ElementsAre());
}

TEST(FaultsTest, APartitionLosesWhatReachesItAndSparesWhatHasLeft) {
  Simulation sim = Patients();
  sim.Send(kFirst, kThird, Card{1});
  sim.Send(kThird, kFirst, Card{2});
  sim.Inject("nodes: [1, 2] partition {} lasts: 15ms");
  sim.Send(kThird, kFirst, Card{3});
  sim.Send(kSecond, kThird, Card{4});
  sim.RunFor(6ms);
  sim.Send(kFirst, kThird, Card{5});
  sim.RunFor(1s);
  EXPECT_THAT(Cards(sim, kFirst), ElementsAre("2@10"));
  EXPECT_THAT(Cards(sim, kThird), ElementsAre("4@10", "5@16"));
}

TEST(FaultsTest, APartitionCanBeOneWayAndTowardsSomePeers) {
  Simulation sim = Patients();
  sim.Inject("nodes: 0 peers: 1 direction: OUTGOING partition {}");
  sim.Send(kFirst, kSecond, Card{1});
  sim.Send(kFirst, kThird, Card{2});
  sim.Send(kSecond, kFirst, Card{3});
  sim.RunFor(1s);
  EXPECT_THAT(Cards(sim, kSecond), ElementsAre());
  EXPECT_THAT(Cards(sim, kThird), ElementsAre("2@10"));
  EXPECT_THAT(Cards(sim, kFirst), ElementsAre("3@10"));
}

TEST(FaultsTest, LossRepetitionAndReorderingTakeTheirShareOnce) {
  EXPECT_NEAR(NumbersThrough("loss { share: 0.3 }").size(), 700, 50);
  EXPECT_NEAR(NumbersThrough("nodes: 1 repeat { share: 0.3 }").size(), 1300, 50);
  std::vector<int64_t> numbers = NumbersThrough("reorder { share: 0.3 }");
  EXPECT_NEAR(std::ranges::is_sorted_until(numbers) - numbers.begin(), 700, 50);
  EXPECT_EQ(std::set(numbers.begin(), numbers.end()).size(), 1000);
}

TEST(FaultsTest, ADelayedDatagramOutlivesItsSender) {
  Simulation sim = Patients();
  sim.Inject("nodes: 0 delay { by: 70ms } lasts: 1ms");
  sim.Send(kFirst, kSecond, Card{1});
  sim.RunFor(1ms);
  sim.Send(kFirst, kSecond, Card{2});
  sim.Crash(kFirst);
  sim.RunFor(1s);
  EXPECT_THAT(Cards(sim, kSecond), ElementsAre("2@11", "1@80"));
}

TEST(FaultsTest, ACutConnectionIsHeardOfAndRemade) {
  for (const char* fault : {"nodes: 0 disconnect {}", "nodes: 1 disconnect {}"}) {
    Simulation sim = Patients();
    const auto send = [&](int number) {
      As(sim, kFirst, [&] { EXPECT_TRUE(Node::SendReliably(kSecond, Card{number})); });
      sim.RunFor(1s);
    };
    send(1);
    sim.Inject(fault);
    sim.RunFor(1s);
    send(2);
    EXPECT_EQ(sim.Facts<Hung>().size(), 1) << fault;
    EXPECT_THAT(Cards(sim, kSecond), ElementsAre("1@50", "2@2050")) << fault;
  }
}

TEST(FaultsTest, TimersFollowTheNodesOwnClock) {
  for (const auto& [clock, card] : {std::pair{"offset: 300ms", "1@700"},
                                    {"offset: '-300ms'", "1@1300"},
                                    {"drift: 1", "1@500"},
                                    {"drift: -0.5", "1@2000"}}) {
    Simulation sim = Patients();
    As(sim, kFirst, [] { Node::After(1s, Card{1}); });
    sim.Inject(std::string("nodes: 0 clock {") + clock + '}');
    sim.RunFor(9s);
    ASSERT_THAT(Cards(sim, kFirst), ElementsAre(card));
    EXPECT_EQ(sim.Facts<Got>().front().fact.own_time, Time(1s));
  }
}

TEST(FaultsTest, AClockStandsStillInsteadOfGoingBack) {
  Simulation sim = Patients("faults { at: 1s nodes: 1 clock { offset: '-5s' } lasts: 1s }");
  for (int i = 0; i < 3; ++i) {
    sim.RunFor(740ms);
    sim.Send(kFirst, kSecond, Card{i});
    sim.RunFor(10ms);
  }
  std::vector<Time> readings;
  for (const auto& got : sim.Facts<Got>()) readings.push_back(got.fact.own_time);
  EXPECT_THAT(readings, ElementsAre(Time(750ms), Time(1s), Time(1250ms)));
}

TEST(FaultsTest, AClockJumpsOnceWhileItsFaultLasts) {
  Simulation sim = Patients();
  sim.Inject("when { receives: 'Card' each_time: true } clock { offset: 1m } lasts: 5s");
  for (int number : {1, 2, 3}) {
    sim.Send(kFirst, kSecond, Card{number});
    sim.RunFor(1s);
  }
  EXPECT_EQ(sim.Facts<Got>().back().fact.own_time, Time(62010ms));
}

TEST(FaultsTest, ASlowDiskHoldsMessagesBackUntilItRecovers) {
  Simulation sim = Patients();
  sim.Inject("nodes: 0 slow_disk { sync_time: 400ms } lasts: 600ms");
  for (int number : {1, 2}) {
    As(sim, kFirst, [&] {
      Disk::Append("file", "x");
      Node::Send(kSecond, Card{number});
    });
    sim.RunFor(500ms);
  }
  EXPECT_THAT(Cards(sim, kSecond), ElementsAre("1@410", "2@611"));
}

TEST(FaultsTest, AFullDiskStopsANodeThatWritesAndKeepsItsSecret) {
  Simulation sim = Patients();
  sim.Inject("full_disk {} lasts: 1s");
  As(sim, kFirst, [] {
    Disk::Append("file", "x");
    Node::Send(kSecond, Card{1});
  });
  sim.RunFor(999ms);
  EXPECT_FALSE(sim.IsUp(kFirst));
  EXPECT_TRUE(sim.IsUp(kSecond));
  sim.RunFor(1s);
  EXPECT_TRUE(sim.IsUp(kFirst));
  EXPECT_THAT(Cards(sim, kSecond), ElementsAre());
}

TEST(FaultsTest, ACrashLosesKeepsOrTearsOnlyWhatIsNotDurable) {
  const auto outcomes = [](const std::string& unsynced) {
    std::set<std::string> found;
    for (uint64_t seed = 1; seed <= 200; ++seed) {
      Simulation sim = Patients("", seed);
      As(sim, kFirst, [] { Disk::Append("log", "a"); });
      sim.RunFor(1s);
      As(sim, kFirst, [] {
        Disk::Append("log", "bc");
        Disk::Replace("state", "new");
        Disk::Append("log", "d");
      });
      sim.Inject("nodes: 0 lasts: 1ms crash { unsynced: " + unsynced + '}');
      sim.RunFor(1s);
      found.insert(FileOf(sim, "log") + ' ' + FileOf(sim, "state"));
    }
    return found;
  };
  EXPECT_THAT(outcomes("LOST"), ElementsAre("a none"));
  EXPECT_THAT(outcomes("KEPT"), ElementsAre("abcd new"));
  EXPECT_THAT(outcomes("TORN"), ElementsAre("a none", "ab none", "abc new", "abc none", "abcd new", "abcd none"));
}

TEST(FaultsTest, ATriggerStrikesItsNodeOnceAfterTheHandler) {
  for (const char* cue : {"receives: 'Card'", "publishes: 'Got'"}) {
    Simulation sim = Patients();
    sim.Inject(std::string("crash {} lasts: 5ms when { count: 2 ") + cue + '}');
    for (const Address node : {kSecond, kThird}) {
      for (int number : {1, 2, 3}) sim.Send(kFirst, node, Card{number});
      sim.RunFor(1s);
    }
    EXPECT_THAT(Cards(sim, kSecond), ElementsAre("1@10", "2@10")) << cue;
    EXPECT_THAT(Cards(sim, kThird), ElementsAre("1@1010", "2@1010", "3@1010")) << cue;
  }
}

TEST(FaultsTest, ATriggerCanStrikeAnotherNodeEachTimeUntilItsEnd) {
  Simulation sim = Patients();
  sim.Inject("nodes: 2 crash {} lasts: 5ms when { sends: 'Card' nodes: 0 each_time: true delay: 7ms until: 1500ms }");
  sim.Send(kSecond, kFirst, Card{0});
  std::vector<Time> crashes;
  for (int number : {1, 2, 3}) {
    sim.Send(kFirst, kSecond, Card{number});
    if (sim.RunUntil([&] { return !sim.IsUp(kThird); }, 1s)) crashes.push_back(sim.Now());
    sim.RunFor(983ms);
  }
  EXPECT_THAT(crashes, ElementsAre(Time(17ms), Time(1017ms)));
}

TEST(FaultsTest, ARestartDoesNotSetOffTheSameCrashAgain) {
  struct Greeter : Patient {
    void OnStart() override { Send(kSecond, Card{1}); }
  };
  Simulation sim(
      Protocol("ward").AddRole<Greeter>("greeter"),
      "nodes: 2 duration: 1s faults { lasts: 1ms crash {} when { sends: 'Card' nodes: 0 each_time: true } }");
  sim.RunFor(100ms);
  EXPECT_EQ(sim.Snapshot().faults.at("crash"), 1);
  sim.Act<Greeter>(kFirst, [](Greeter& greeter) { greeter.OnStart(); });
  EXPECT_EQ(sim.Finish().faults.at("crash"), 2);
}

TEST(FaultsTest, ATriggerCanWaitForAQuietPeriod) {
  Simulation sim = Patients();
  sim.Inject("crash {} lasts: 1ms when { receives: 'Card' each_time: true after_quiet: 500ms }");
  std::vector<bool> struck;
  for (const Duration gap : {400ms, 400ms, 600ms, 400ms, 600ms}) {
    sim.RunFor(gap);
    sim.Send(kFirst, kSecond, Card{1});
    struck.push_back(sim.RunUntil([&] { return !sim.IsUp(kSecond); }, 11ms));
  }
  EXPECT_THAT(struck, ElementsAre(false, false, true, false, true));
}

TEST(FaultsTest, TwoEqualFaultsDrawApart) {
  Simulation sim = Patients("faults { loss { share: 0.5 } } faults { loss { share: 0.5 } }");
  for (int number = 0; number < 1000; ++number) sim.Send(kFirst, kSecond, Card{number});
  sim.RunFor(1s);
  EXPECT_NEAR(Cards(sim, kSecond).size(), 250, 50);
}

TEST(FaultsTest, APointStrikesOnlyWhereItIsOnAndCanSetOffAFault) {
  Simulation sim = Patients("faults { nodes: 0 point { name: 'detour' share: 0.2 } lasts: 1s }");
  const auto strikes = [&](Address node) {
    int count = 0;
    As(sim, node, [&] {
      for (int i = 0; i < 1000; ++i) count += kDetour.Strikes() ? 1 : 0;
    });
    return count;
  };
  EXPECT_NEAR(strikes(kFirst), 200, 50);
  EXPECT_EQ(strikes(kSecond), 0);
  sim.RunFor(1s);
  sim.Inject("when { reaches: 'detour' } crash {}");
  EXPECT_EQ(strikes(kFirst), 0);
  sim.RunFor(0s);
  EXPECT_FALSE(sim.IsUp(kFirst));
}

TEST(FaultsTest, EachSeedHasItsOwnKindsAndAllAreHealedInTime) {
  std::set<std::string> all_kinds;
  std::set<std::set<std::string>> mixes;
  for (uint64_t seed = 1; seed <= 40; ++seed) {
    Simulation sim = Patients("duration: 8s random_faults {}", seed);
    sim.RunFor(6s);
    std::set<std::string> kinds;
    for (const auto& [kind, count] : sim.Snapshot().faults) kinds.insert(kind);
    all_kinds.insert(kinds.begin(), kinds.end());
    mixes.insert(kinds);
    for (const Address node : sim.Members()) sim.Send(node, Address::Member((node.member() + 1) % 3), Card{1});
    sim.RunFor(2s);
    for (const Address node : sim.Members()) EXPECT_THAT(Cards(sim, node), ElementsAre("1@6010")) << seed;
  }
  EXPECT_EQ(all_kinds.size(), 12);
  EXPECT_GT(mixes.size(), 30);
}

TEST(FaultsTest, ABadFaultIsRefusedWithItsLineAndCause) {
  for (const auto& [text, cause] : {
           std::pair{"faults { at: 1s }", "needs a kind"},
           {"faults { nodes: 3 crash {} }", "there is no node 3"},
           {"faults { role: 'patent' crash {} }", "patient"},
           {"faults { role: 'patient' nodes: 1 crash {} }", "not both"},
           {"faults { partition {} }", "on one side"},
           {"faults { peers: 1 pause {} }", "only a fault of the network"},
           {"faults { point { name: 'detours' } }", "no fault point"},
           {"faults { when { sends: 'Cord' } crash {} }", "Card"},
           {"faults { when { publishes: 'Hung' } crash {} }", "no observer reads"},
           {"faults { when {} crash {} }", "needs one of"},
           {"faults { at: 2s when { sends: 'Card' until: 1s } crash {} }", "must be after"},
           {"faults { at: 2s crash {} } heal_at: 1s", "must be before heal_at"},
           {"faults { loss { share: 2 } }", "share"},
           {"heal_at: 11s", "after the run's end"},
           {"random_faults { every: 1us }", "more than 100000 faults"},
           {"random_faults { kinds: NO_FAULT }", "not a kind of fault"},
           {"random_faults { role: 'nurse' }", "no node has the role"},
       }) {
    const std::string scenario = std::string("\n") + text;
    EXPECT_THAT([&] { Patients(scenario); }, ThrowsMessage<InputError>(AllOf(HasSubstr(":2:"), HasSubstr(cause))));
  }
}

Endpoint SeenBy(Simulation& sim, Address node, Address member) {
  Endpoint endpoint;
  As(sim, node, [&] { endpoint = Node::EndpointOf(member); });
  return endpoint;
}

TEST(FaultsTest, AMoveLosesWhatIsSentToTheOldAddress) {
  Simulation sim = Patients();
  sim.Inject("at: 5ms lasts: 1ns nodes: 1 readdress {}");
  // The first member learns of the move at 15 ms, and the second knows that at 25 ms.
  for (const int sent_at : {0, 14, 17}) {
    sim.RunFor(Time(sent_at * 1ms) - sim.Now());
    sim.Send(kFirst, kSecond, Card{sent_at});
    sim.Send(kSecond, kFirst, Card{sent_at});
  }
  sim.RunFor(13ms);
  sim.Send(kSecond, kFirst, Card{30});
  sim.RunFor(1s);
  EXPECT_THAT(Cards(sim, kSecond), ElementsAre("17@27"));
  EXPECT_THAT(Cards(sim, kFirst), ElementsAre("0@10", "30@40"));
  EXPECT_EQ(sim.Snapshot().faults.at("readdress"), 1);
}

TEST(FaultsTest, AMoveBreaksConnectionsAtBothEndsAndNewOnesWork) {
  Simulation sim = Patients("schedule { at: 1s readdress: 1 }");
  const auto exchange = [&] {
    As(sim, kFirst, [] { EXPECT_TRUE(Node::SendReliably(kSecond, Card{1})); });
    As(sim, kSecond, [] { EXPECT_TRUE(Node::SendReliably(kFirst, Card{2})); });
    sim.RunFor(3s);
  };
  exchange();
  EXPECT_EQ(sim.Facts<Hung>().size(), 2);
  exchange();
  EXPECT_EQ(sim.Facts<Hung>().size(), 2);
  EXPECT_EQ(sim.Facts<Got>().size(), 4);
}

TEST(FaultsTest, EachMemberLearnsANewEndpointInItsOwnTimeAndKeepsItOverARestart) {
  Simulation sim = Patients("schedule { at: 1s crash: 2 readdress: 1 } schedule { at: 3s restart: [1, 2] }");
  const Endpoint before = SeenBy(sim, kFirst, kSecond);
  sim.RunFor(1s);
  const Endpoint after = SeenBy(sim, kSecond, kSecond);
  EXPECT_NE(after.ip, before.ip);
  EXPECT_EQ(SeenBy(sim, kFirst, kSecond), before);
  sim.RunFor(2s);
  for (const Address node : sim.Members()) {
    EXPECT_EQ(SeenBy(sim, node, kSecond), after);
    As(sim, node, [&] {
      EXPECT_EQ(Node::AddressOf(after), kSecond);
      EXPECT_FALSE(Node::AddressOf(before).is_member());
    });
  }
}

}  // namespace
}  // namespace manyways
