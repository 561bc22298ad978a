// Faults that aim at messages, at facts and at each other. A datagram takes 10 ms.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "base/errors.h"
#include "runtime_core/scenario/scenario.pb.h"
#include "runtime_sim/simulation.h"

namespace manyways::aiming {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::ThrowsMessage;

constexpr Address kAnn = Address::Member(0);
constexpr Address kBob = Address::Member(1);
constexpr Address kCat = Address::Member(2);

struct Letter {
  int64_t number;
};
struct Parcel {
  int64_t number;
};
struct Signed {
  int64_t number;
};
struct Rank {
  int32_t term;
  uint32_t leads;
};

class Resident : public Node {
 public:
  using Messages = MessageList<Letter, Parcel>;

  void On(Address /*from*/, const Letter& letter) { Publish(Signed{letter.number}); }
  void On(Address /*from*/, const Parcel& parcel) { Publish(Signed{parcel.number}); }
};

// Holds while every member that is not to stay broken is up.
class HealthyAreUp : public Property {
 public:
  using Facts = MessageList<Signed, Rank, config::Joins>;

  template <typename Fact>
  void On(Address /*node*/, const Fact& /*fact*/) {}
  void OnStart(Address node) override { down_.erase(node); }
  void OnCrash(Address node) override { down_.insert(node); }
  bool Holds() const override { return std::ranges::all_of(down_, StaysBroken); }

 private:
  std::set<Address> down_;
};

class Street : public Simulation {
 public:
  explicit Street(const std::string& scenario = "", int nodes = 3, int seed = 1)
      : Simulation(Protocol("street").AddRole<Resident>("resident").Eventually<HealthyAreUp>("healthy_are_up"),
                   scenario, "nodes=" + std::to_string(nodes) + ",seed=" + std::to_string(seed)) {
    RunFor(0s);
  }

  template <typename Fact>
  void Announce(Address node, const Fact& fact) {
    Act<Resident>(node, [&](Resident& /*resident*/) { Node::Publish(fact); });
    RunFor(50ms);
  }
  template <typename M>
  void SendReliably(Address from, Address to, const M& message) {
    Act<Resident>(from, [&](Resident& /*resident*/) { static_cast<void>(Node::SendReliably(to, message)); });
  }
  // As "NUMBER@MILLISECONDS".
  std::vector<std::string> Deliveries() const {
    std::vector<std::string> all;
    for (const auto& [time, node, fact] : Facts<Signed>())
      all.push_back(std::to_string(fact.number) + '@' + std::to_string((time - Time()) / 1ms));
    return all;
  }
  std::vector<uint32_t> Down() const {
    std::vector<uint32_t> down;
    for (const Address member : Members()) {
      if (!IsUp(member)) down.push_back(member.member());
    }
    return down;
  }
};

std::vector<std::string> DeliveriesUnder(const std::string& fault) {
  Street street("faults { " + fault + " }");
  for (int64_t number = 1; number <= 4; number += 2) {
    street.Send(kAnn, kBob, Letter{number});
    street.Send(kAnn, kBob, Parcel{number + 1});
  }
  street.RunFor(5s);
  return street.Deliveries();
}

TEST(AimedFaultsTest, AFaultHitsOnlyOneTypeOfMessageOrItsNth) {
  EXPECT_THAT(DeliveriesUnder("loss {} messages { type: 'Parcel' }"), ElementsAre("1@10", "3@10"));
  EXPECT_THAT(DeliveriesUnder("loss {} messages { nth: 3 }"), ElementsAre("1@10", "2@10", "4@10"));
  EXPECT_THAT(DeliveriesUnder("nodes: 1 delay { by: 1s } messages { type: 'Parcel' nth: 1 }"),
              ElementsAre("1@10", "3@10", "4@10", "2@1010"));
  EXPECT_THAT(DeliveriesUnder("nodes: 0 repeat { up_to: 1ns } messages { type: 'Letter' nth: 2 }"),
              ElementsAre("1@10", "2@10", "3@10", "4@10", "3@10"));
  EXPECT_THAT(DeliveriesUnder("nodes: 1 lasts: 2s hold {} messages { type: 'Letter' }"),
              ElementsAre("2@10", "4@10", "1@2000", "3@2000"));
}

TEST(AimedFaultsTest, OfTwoHoldsTheLongerCounts) {
  EXPECT_THAT(
      DeliveriesUnder("nodes: 1 lasts: 1s hold {} } faults { nodes: 1 lasts: 3s hold {} messages { type: 'Parcel' }"),
      ElementsAre("1@1000", "3@1000", "2@3000", "4@3000"));
}

TEST(AimedFaultsTest, OfTwoHoldsTheShorterCountsIfTheLongerEndsEarly) {
  EXPECT_THAT(DeliveriesUnder("nodes: 1 lasts: 2s hold {} } faults { nodes: 2 at: 1s lasts: 1ms crash {} } "
                              "faults { nodes: 1 lasts: 3s hold {} ends_when { nodes: 2 restarts {} }"),
              ElementsAre("1@2000", "2@2000", "3@2000", "4@2000"));
}

TEST(AimedFaultsTest, AReliableMessageThatIsHeldStallsThoseBehindIt) {
  Street street("faults { nodes: 1 lasts: 2s hold {} messages { type: 'Parcel' nth: 2 } }");
  for (const int64_t number : {1, 2}) street.SendReliably(kAnn, kBob, Parcel{number});
  street.SendReliably(kAnn, kBob, Letter{3});
  street.RunFor(5s);
  EXPECT_THAT(street.Deliveries(), ElementsAre("1@50", "2@2000", "3@2000"));
}

TEST(AimedFaultsTest, AMessageIsHeldAcrossTheRestartsOfBothEnds) {
  Street street("faults { nodes: 0 direction: OUTGOING hold {} ends_when { nodes: 1 restarts {} } }");
  street.Send(kAnn, kBob, Letter{1});
  street.Restart(kAnn);
  street.RunFor(1s);
  street.Restart(kBob);
  street.RunFor(1s);
  // The news of the restart takes as long as the letter does.
  EXPECT_THAT(street.Deliveries(), ElementsAre("1@1020"));
}

TEST(AimedFaultsTest, ADelayedDatagramArrivesAlthoughItsSenderIsCutOffMeanwhile) {
  Street street("faults { nodes: 0 direction: OUTGOING delay { by: 1s } } faults { at: 500ms nodes: 0 partition {} }");
  street.Send(kAnn, kBob, Letter{1});
  street.RunFor(2s);
  EXPECT_THAT(street.Deliveries(), ElementsAre("1@1010"));
}

TEST(AimedFaultsTest, ATriggerIsArmedOnlyByTheOneBeforeIt) {
  Street street("faults { after { sends: 'Parcel' } after { restarts {} } when { receives: 'Letter' } crash {} }");
  const auto survives_a_letter = [&] {
    street.RunFor(50ms);
    street.Send(kAnn, kBob, Letter{});
    street.RunFor(50ms);
    return street.IsUp(kBob);
  };
  street.Restart(kCat);
  EXPECT_TRUE(survives_a_letter());
  street.Send(kAnn, kCat, Parcel{});
  EXPECT_TRUE(survives_a_letter());
  street.Restart(kCat);
  EXPECT_FALSE(survives_a_letter());
}

TEST(AimedFaultsTest, ATriggerEndsAFaultAtItsOwnVictim) {
  Street street("faults { nodes: [0, 1] direction: INCOMING loss {} ends_when { publishes: 'Rank' } }");
  street.Announce(kBob, Rank{});
  street.Send(kCat, kAnn, Letter{1});
  street.Send(kCat, kBob, Letter{2});
  street.RunFor(1s);
  EXPECT_THAT(street.Deliveries(), ElementsAre("2@60"));
}

TEST(AimedFaultsTest, TheVictimIsTheLastToPublishAFact) {
  const std::string fault = "last_to_publish { fact: 'Rank' field: 'leads' equals: '1' } crash {}";
  for (const bool is_listed : {true, false}) {
    const auto victims_after = [&](const std::vector<std::pair<Address, Rank>>& ranks) {
      Street street(is_listed ? "faults { at: 1s " + fault + " }" : "");
      for (const auto& [node, rank] : ranks) street.Announce(node, rank);
      if (!is_listed) street.Inject(fault);
      street.RunFor(1s);
      return street.Down();
    };
    EXPECT_THAT(victims_after({{kAnn, {1, 1}}, {kCat, {2, 1}}, {kBob, {2, 0}}}), ElementsAre(2));
    EXPECT_THAT(victims_after({{kAnn, {1, 1}}, {kCat, {2, 1}}, {kAnn, {3, 1}}}), ElementsAre(0));
    EXPECT_THAT(victims_after({{kAnn, {1, 1}}, {kAnn, {2, 0}}}), IsEmpty());
  }
}

TEST(AimedFaultsTest, TheFactThatTriggersAFaultCountsForItsVictim) {
  Street street("faults { at: 1s when { publishes: 'Rank' } last_to_publish { fact: 'Rank' } crash {} }");
  street.Announce(kAnn, Rank{});
  street.RunFor(1s);
  street.Announce(kCat, Rank{});
  EXPECT_THAT(street.Down(), ElementsAre(2));
}

TEST(AimedFaultsTest, AProtobufFactIsMatchedByAnEnumEvenAtItsDefault) {
  Street street("faults { at: 1s last_to_publish { fact: 'Joins' field: 'growth' equals: 'LINEAR' } crash {} }");
  config::Joins fact;
  street.Announce(kBob, fact);
  fact.set_growth(config::Joins::GEOMETRIC);
  street.Announce(kCat, fact);
  street.RunFor(1s);
  EXPECT_THAT(street.Down(), ElementsAre(1));
}

TEST(AimedFaultsTest, TheHarnessEndsOneFaultAndLeavesTheOthers) {
  Street street;
  const Simulation::FaultId first = street.Inject("nodes: 0 crash {}");
  const Simulation::FaultId later = street.Inject("at: 1s nodes: 2 crash {}");
  street.Inject("nodes: 1 crash {}");
  street.End(first);
  street.End(later);
  street.RunFor(2s);
  EXPECT_THAT(street.Down(), ElementsAre(1));
}

size_t MostDownAtOnce(const std::string& limit) {
  size_t most = 0;
  for (int seed = 1; seed <= 40; ++seed) {
    Street street("random_faults { kinds: CRASH " + limit + " }", 7, seed);
    street.RunUntil([&] { return most = std::max(most, street.Down().size()), false; }, 10s);
  }
  return most;
}

TEST(AimedFaultsTest, RandomFaultsKeepToMostDown) {
  EXPECT_EQ(MostDownAtOnce(""), 7);
  EXPECT_EQ(MostDownAtOnce("most_down: 2"), 2);
  EXPECT_EQ(MostDownAtOnce("most_down: 2 } stay_broken { count: 1"), 2);
}

TEST(AimedFaultsTest, MembersThatStayBrokenDoNotHealAndAreExcused) {
  Street listed("heal_at: 3s stay_broken { nodes: 2 } faults { at: 1s nodes: [1, 2] crash {} }");
  EXPECT_TRUE(listed.Finish().properties.at("healthy_are_up").held);
  EXPECT_THAT(listed.Down(), ElementsAre(2));

  std::set<std::vector<uint32_t>> choices;
  for (int seed = 1; seed <= 30; ++seed) {
    Street drawn("random_faults { kinds: CRASH } stay_broken { role: 'resident' count: 2 }", 3, seed);
    EXPECT_TRUE(drawn.Finish().properties.at("healthy_are_up").held);
    choices.insert(drawn.Down());
  }
  EXPECT_THAT(choices, ElementsAre(ElementsAre(0, 1), ElementsAre(0, 2), ElementsAre(1, 2)));
}

TEST(AimedFaultsTest, MistakesAreNamed) {
  const std::vector<std::pair<std::string, std::string>> mistakes = {
      {"faults { crash {} messages { nth: 1 } }", "faults[0].messages: only loss"},
      {"faults { hold {} messages { type: 'Leter' } }", "faults[0].messages.type"},
      {"faults { crash {} after { restarts {} } }", "faults[0].after: needs a `when`"},
      {"faults { crash {} ends_when { count: 2 } }", "faults[0].ends_when: needs one of"},
      {"faults { crash {} last_to_publish { fact: 'Rank' field: 'lead' equals: '1' } }", "did you mean \"leads\""},
      {"faults { crash {} last_to_publish { fact: 'Rank' field: 'term' equals: 'x' } }", "cannot equal \"x\""},
      {"stay_broken { nodes: 1 }", "stay_broken[0]: needs heal_at"},
      {"heal_at: 1s stay_broken { count: 4 }", "stay_broken[0].count: may be 3 at most"},
  };
  for (const auto& mistake : mistakes) {
    EXPECT_THAT([&] { Street{mistake.first}; }, ThrowsMessage<InputError>(HasSubstr(mistake.second))) << mistake.first;
  }
}

}  // namespace
}  // namespace manyways::aiming
