#include "runtime_core/scenario/scenario.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <set>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/refusal.h"
#include "runtime_core/scenario/roster.h"
#include "runtime_core/scenario/schedule.h"

namespace manyways {
namespace {

class Server : public Node {
 public:
  static uint64_t Key(uint64_t seed, uint32_t member) { return seed + member; }
  static Duration LeastTimeout() { return 3s; }
};

class Client : public Node {
 public:
  static Duration LeastTimeout() { return 1s; }
};

Protocol Shop() { return Protocol("shop").AddRole<Server>("server").AddRole<Client>("client"); }

Scenario Read(std::string text, std::vector<ScenarioSource::Setting> settings = {}) {
  return {Shop(), ScenarioSource{.file = "in/s.txtpb", .text = std::move(text), .settings = std::move(settings)}};
}

std::string Refusal(const std::string& text, const std::vector<ScenarioSource::Setting>& settings = {}) {
  return RefusalOf([&] { Read(text, settings); });
}

TEST(ScenarioTest, AnEmptyOneIsSixteenNodesOfTheFirstRoleForTenSeconds) {
  const Scenario scenario = Read("");
  EXPECT_EQ(scenario.member_count(), 16);
  EXPECT_EQ(scenario.RoleOf(15), 0);
  EXPECT_EQ(scenario.end(), Time(10s));
}

TEST(ScenarioTest, FlagsOverrideTheFileInOrderAndTakeTheBlame) {
  const Scenario scenario = Read("nodes: 3", {{"--set", "", "nodes=4,seed=9"}, {"--nodes", "nodes", "5"}});
  EXPECT_EQ(scenario.config().nodes(), 5);
  EXPECT_EQ(scenario.config().seed(), 9);
  EXPECT_EQ(Refusal(R"(nodes: 3 roles { name: "server" count: 3 })", {{"--nodes", "nodes", "5"}}),
            "--nodes: nodes: is 5, but the roles' counts add up to 3");
}

TEST(ScenarioTest, ANetworkFileIsRelativeToWhereItWasNamed) {
  EXPECT_EQ(Read(R"(network { file: "m" })").config().network().file(), "in/m");
  EXPECT_EQ(Read(R"(network { file: "/m" })").config().network().file(), "/m");
  EXPECT_EQ(Read("", {{"--network", "network.file", "m"}}).config().network().file(), "m");
}

TEST(ScenarioTest, AMistakeIsNamedWithItsLine) {
  const std::vector<std::pair<std::string, std::string>> second_lines = {
      {R"(roles { name: "servr" })",
       R"(roles[0].name: unknown role "servr" (shop has server, client); did you mean "server"?)"},
      {R"(roles { name: "client" count: 1 } roles { name: "client" })", "roles[1].name: client is listed twice"},
      {"schedule { crash: 1 }", R"(schedule[0]: needs a time, as in at: "5s")"},
      {R"(schedule { at: "1s" restart: 4 })", "schedule[0].restart: there is no node 4; they are numbered 0 to 3"},
      {R"(schedule { at: "1s" join: 2 } schedule { at: "2s" join: 2 })",
       "schedule[1].join: node 2 joins twice; use restart"},
      {R"(churn { replace_every: "1s" from: "2s" until: "1s" })", "churn.until: is before churn.from"},
      {R"(churn { from: "2s" })", "churn: needs replace_every, exponential, weibull, pareto or trace"},
      {"churn { exponential {} }", R"(churn.exponential: needs a mean, as in mean: "1h")"},
      {R"(churn { exponential { mean: "1ns" } })", "churn.exponential.mean is 1ns; it must be at least 1ms"},
      {R"(churn { exponential { mean: "1s" } per_nodes: 2 })",
       "churn.per_nodes: goes with replace_every only; leave it out"},
      {R"(churn { weibull { scale: "1s" } })",
       R"(churn.weibull: needs a scale and a shape, as in scale: "4h" shape: 0.7)"},
      {R"(churn { pareto { min: "1s" shape: 1 } })",
       "churn.pareto.shape: sessions have no mean, so churn has no steady state; use a shape above 1"},
      {"churn { trace {} }", R"(churn.trace: needs a file, as in file: "faults.csv")"},
      {R"(churn { trace { file: "f" unit: "y" } })",
       R"(churn.trace.unit: unknown unit "y"; use ns, us, ms, s, m, h or d)"},
      {R"(churn { trace { file: "f" } spares: 1 })", "churn.spares: a trace replaces nobody; leave it out"},
      {R"(network { uniform { min: "2ms" max: "1ms" } })", "network.uniform: min is greater than max"},
      {R"(network { file: "" })", "network.file: is empty"},
      {R"(network { unit: "min" })", R"(network.unit: unknown unit "min"; use ns, us, ms or s)"},
      {"network { codec: true }", "network.codec: shop has no wire codec"},
  };
  for (const auto& [line, cause] : second_lines) EXPECT_EQ(Refusal("nodes: 4\n" + line), "in/s.txtpb:2: " + cause);
}

TEST(ScenarioTest, TheSecondRoleWithoutACountIsTheMistake) {
  EXPECT_EQ(Refusal("roles { name: 'server' }\nroles { name: 'client' }"),
            "in/s.txtpb:2: roles[1]: only one role may leave out its count");
}

TEST(ScenarioTest, SharesScaleWithTheNodesAndLeaveNoneOver) {
  const auto counts = [](const std::string& server, const std::string& client, const std::string& nodes) {
    const Scenario scenario = Read("roles { name: 'server' " + server + " } roles { name: 'client' " + client + " }",
                                   {{"--nodes", "nodes", nodes}});
    return std::vector{scenario.groups()[0].members.size(), scenario.groups()[1].members.size()};
  };
  EXPECT_THAT(counts("share: 0.2", "share: 0.8", "1000"), testing::ElementsAre(200, 800));
  EXPECT_THAT(counts("share: 0.5", "share: 0.5", "7"), testing::ElementsAre(4, 3));
  EXPECT_THAT(counts("", "share: 0.1", "50"), testing::ElementsAre(45, 5));
  EXPECT_THAT(counts("count: 3", "share: 1", "50"), testing::ElementsAre(3, 47));
}

TEST(ScenarioTest, SharesThatDoNotAddUpAreRefused) {
  EXPECT_EQ(Refusal("roles { name: 'server' share: 0.5 }\nroles { name: 'client' share: 0.6 }"),
            "in/s.txtpb:2: roles[1].share: the roles' shares add up to 1.1, which is over 1");
  EXPECT_EQ(Refusal("roles { name: 'server' share: 0.5 }"),
            "in/s.txtpb:1: roles[0].share: the roles' shares add up to 0.5; make that 1, or leave one role's out");
  EXPECT_EQ(Refusal("roles { name: 'server' share: 1 count: 16 }"),
            "in/s.txtpb:1: roles[0].share: give a count or a share, and not both");
}

TEST(ScenarioTest, AStoredOneIsCheckedAgain) {
  config::Scenario stored = Read(R"(nodes: 4 churn { replace_every: "1s" })").config();
  EXPECT_EQ(Scenario(Shop(), stored, "a.trace").member_count(), 8);
  stored.add_schedule();
  EXPECT_EQ(RefusalOf([&] { Scenario(Shop(), stored, "a.trace"); }),
            R"(a.trace: schedule[0]: needs a time, as in at: "5s")");
}

struct Original {
  static constexpr std::string_view kWireName = "Hello";
};
struct Namesake {
  static constexpr std::string_view kWireName = "Hello";
};
struct Confused : Node {
  using Messages = MessageList<Original, Namesake>;
  void On(Address /*from*/, const auto& /*message*/) {}
};

TEST(ScenarioTest, AnAmbiguousProtocolIsRefused) {
  const auto refusal = [](const Protocol& protocol) {
    return RefusalOf([&] { Scenario(protocol, ScenarioSource()); });
  };
  EXPECT_EQ(refusal(Protocol("p")), "protocol p: it has no role; call AddRole()");
  EXPECT_EQ(refusal(Shop().AddRole<Server>("client")), R"(protocol shop: two roles are named "client")");
  EXPECT_EQ(refusal(Protocol("p").AddRole<Confused>("c")),
            "protocol p: the types Hello and Hello share a wire number; rename one");
}

TEST(RosterTest, MembersAreNumberedRoleAfterRole) {
  const Scenario scenario = Read(R"(nodes: 10 seed: 100 roles { name: "client" } roles { name: "server" count: 3 })");
  const Roster roster(scenario);
  EXPECT_EQ(roster.MembersOf("client").size(), 7);
  EXPECT_EQ(roster.MembersOf("server")[0], Address::Member(7));
  EXPECT_EQ(roster.KeyOf(Address::Member(8)), 108);
  EXPECT_EQ(roster.LeastTimeout(), 1s);
  EXPECT_THROW(roster.MembersOf("cook"), std::invalid_argument);
  EXPECT_THROW(roster.KeyOf(Address::Member(0)), std::invalid_argument);
  EXPECT_THROW(roster.KeyOf(Address::Member(10)), std::invalid_argument);
}

TEST(RosterTest, ARoleWithoutMembersDeclaresNothing) {
  const Scenario scenario = Read(R"(roles { name: "client" count: 0 } roles { name: "server" })");
  EXPECT_EQ(Roster(scenario).LeastTimeout(), 3s);
}

TEST(RosterTest, AnEndpointLeadsBackToItsAddress) {
  const Scenario scenario = Read("nodes: 20000000");
  const Roster roster(scenario);
  for (const Address address : {Address::Member(0), Address::Member(19'999'999), Address::Ipv4(0x0affffff, 7001)}) {
    EXPECT_EQ(roster.AddressOf(roster.EndpointOf(address)), address);
  }
}

// Each change as "+3@250": member 3 starts at 250 ms.
std::vector<std::string> ChangesOf(const std::string& text, Duration horizon) {
  const Scenario scenario = Read(text);
  std::vector<std::string> changes;
  for (Schedule schedule(scenario, Time(horizon)); schedule.next_time() != Time::max();) {
    const auto [time, member, start] = schedule.Pop();
    changes.emplace_back(start ? "+" : "-") += std::to_string(member) + "@" + std::to_string((time - Time()) / 1ms);
  }
  return changes;
}

using Changes = std::vector<std::string>;

TEST(ScheduleTest, FoundersAreSpreadEvenlyAndNoneStartsAfterTheHorizon) {
  EXPECT_EQ(ChangesOf(R"(nodes: 4 joins { over: "1s" })", 500ms), (Changes{"+0@0", "+1@250", "+2@500"}));
}

TEST(ScheduleTest, StepsGoByTimeAndWithinOneCrashesComeFirst) {
  EXPECT_EQ(ChangesOf(R"(nodes: 3
                         schedule { at: "9ms" crash: 1 }
                         schedule { at: "7ms" join: 2 restart: 0 crash: 1 }
                         schedule { at: "11ms" restart: 1 })",
                      1s),
            (Changes{"+0@0", "+1@0", "-1@7", "-0@7", "+0@7", "+2@7", "+1@11"}));
}

TEST(ScheduleTest, ChurnScalesWithThePopulation) {
  const std::string churn = R"( churn { replace_every: "1s" per_nodes: 100 from: "10s" until: "20s" })";
  EXPECT_EQ(ChangesOf("nodes: 50" + churn, 1min).size(), 50 + 2 * 5);
  EXPECT_EQ(ChangesOf("nodes: 300" + churn, 1min).size(), 300 + 2 * 30);
  EXPECT_EQ(Read("nodes: 300" + churn).member_count(), 330);
  EXPECT_EQ(ChangesOf("nodes: 50" + churn, 1min)[51], "+50@12000");
}

TEST(ScheduleTest, EndlessChurnRecyclesSparesAndLeavesOtherRolesAlone) {
  const Scenario scenario =
      Read(R"(nodes: 7 roles { name: "server" count: 2 } roles { name: "client" } churn { replace_every: "1s" })");
  ASSERT_EQ(scenario.member_count(), 12);
  Schedule schedule(scenario, Time(1h));
  std::set<uint32_t> up;
  while (schedule.next_time() == Time()) up.insert(schedule.Pop().member);

  std::vector<uint32_t> joiners = {7, 8, 9, 10, 11};
  for (int replacement = 0; replacement < 200; ++replacement) {
    const Schedule::Change crash = schedule.Pop();
    const Schedule::Change join = schedule.Pop();
    ASSERT_TRUE(!crash.start && join.start && crash.time == join.time);
    ASSERT_GE(crash.member, 2);
    ASSERT_EQ(up.erase(crash.member), 1);
    ASSERT_EQ(join.member, joiners[replacement]);  // The one that has been down the longest.
    up.insert(join.member);
    joiners.push_back(crash.member);
  }
}

TEST(ScheduleTest, ChurnEndsWhenNobodyIsLeftToReplace) {
  const std::string text = R"(nodes: 1 schedule { at: "1ms" crash: 0 } churn { replace_every: "2ms" })";
  EXPECT_EQ(ChangesOf(text, std::chrono::years(100)), (Changes{"+0@0", "-0@1"}));
}

TEST(ScheduleTest, AShorterRunIsAPrefixAndAnotherSeedIsNot) {
  const std::string text = R"(nodes: 50 joins { over: "5s" } churn { replace_every: "1s" } )";
  const Changes shorter = ChangesOf(text + R"(duration: "20s")", 20s);
  const auto begins_with_shorter = [&](const Changes& longer) {
    return std::ranges::mismatch(shorter, longer).in1 == shorter.end();
  };
  EXPECT_EQ(shorter.size(), 50 + 2 * 20);
  EXPECT_TRUE(begins_with_shorter(ChangesOf(text + R"(duration: "5m")", 5min)));
  EXPECT_FALSE(begins_with_shorter(ChangesOf(text + "seed: 2", 5min)));
}

struct Sessions {
  std::string text;
  double mean_seconds;
};

std::vector<Sessions> EachKindOfSessions() {
  return {{R"(exponential { mean: "100s" })", 100},
          {R"(weibull { scale: "100s" shape: 0.68 })", 100 * std::tgamma(1 + 1 / 0.68)},
          {R"(weibull { scale: "100s" shape: 3 })", 100 * std::tgamma(1 + 1 / 3.0)},
          {R"(pareto { min: "30s" shape: 1.5 })", 90}};
}

TEST(SessionChurnTest, MembersLeaveAtTheSteadyRateFromTheFirstInstant) {
  constexpr int kNodes = 40'000;
  constexpr Duration kSlice = 10s;
  for (const auto& [text, mean_seconds] : EachKindOfSessions()) {
    const Scenario scenario =
        Read(R"(nodes: 40000 joins { over: "9s" } churn { from: "10s" until: "210s" )" + text + "}");
    std::vector<int> departures(22);
    int up = 0;
    for (Schedule schedule(scenario, Time(1h)); schedule.next_time() != Time::max();) {
      const Schedule::Change change = schedule.Pop();
      up += change.start ? 1 : -1;
      if (!change.start) ++departures.at(change.time.time_since_epoch() / kSlice);
    }
    EXPECT_EQ(up, kNodes);
    EXPECT_EQ(departures.front() + departures.back(), 0);
    const double steady = kNodes * ToSeconds(kSlice) / mean_seconds;
    for (int slice = 1; slice <= 20; ++slice) EXPECT_NEAR(departures[slice], steady, 0.07 * steady) << text << slice;
  }
}

TEST(SessionChurnTest, AShorterRunIsAPrefix) {
  for (const Sessions& sessions : EachKindOfSessions()) {
    const std::string text = "churn { " + sessions.text + " } ";
    const Changes shorter = ChangesOf(text + R"(duration: "5m")", 5min);
    EXPECT_GT(shorter.size(), 50);
    EXPECT_TRUE(std::ranges::mismatch(shorter, ChangesOf(text + R"(duration: "1h")", 1h)).in1 == shorter.end());
  }
}

TEST(SessionChurnTest, SparesAreAQuarterOrWhatAShortPeriodNeeds) {
  const auto spares = [](const std::string& more) {
    return Read(R"(nodes: 1000000 churn { weibull { scale: "14900s" shape: 0.68 } )" + more + "}").member_count() - 1e6;
  };
  EXPECT_EQ(spares(""), 250'000);
  EXPECT_NEAR(spares(R"(until: "1h")"), 1.25 * 1e6 * 3'600 / (14'900 * std::tgamma(1 + 1 / 0.68)) + 8, 1);
  EXPECT_EQ(spares("spares: 0"), 0);
}

TEST(SessionChurnTest, AStepEndsASessionAndARestartBeginsAnother) {
  const Changes changes = ChangesOf(R"(nodes: 1 churn { weibull { scale: "1h" shape: 100 } }
                                       schedule { at: "1ms" crash: 0 } schedule { at: "10h" restart: 0 })",
                                    11h);
  ASSERT_EQ(changes.size(), 5);
  EXPECT_EQ(changes[2], "+0@36000000");
  EXPECT_TRUE(changes[3].starts_with("-0@") && changes[4].starts_with("+1@"));
}

TEST(SessionChurnTest, RestartingAWaitingMemberAddsOneUntilItsTurnComes) {
  const Changes changes = ChangesOf(
      R"(nodes: 1 churn { weibull { scale: "1h" shape: 100 } spares: 3 } schedule { at: "62m" restart: 0 })", 100h);
  EXPECT_EQ(changes[3], "+0@3720000");
  const auto starts = std::ranges::count_if(changes, [](const std::string& change) { return change[0] == '+'; });
  EXPECT_EQ(2 * starts - std::ssize(changes), 1);
}

TEST(SessionChurnTest, ExtremeSessionsNeitherHangNorOverflow) {
  for (const std::string sessions :
       {R"(weibull { scale: "1ms" shape: 0.1 } until: "1h")",
        R"(weibull { scale: "36500d" shape: 0.1 } from: "36000d")", R"(pareto { min: "36500d" shape: 1.000001 })"}) {
    const Scenario scenario = Read("churn { spares: 0 " + sessions + "}");
    Time last;
    for (Schedule schedule(scenario, Time(std::chrono::years(100))); schedule.next_time() != Time::max();) {
      ASSERT_GE(schedule.next_time(), last);
      last = schedule.Pop().time;
    }
  }
}

// Writes a churn file, and returns the field that names it.
std::string TraceOf(const std::string& rows, const std::string& in_trace = "", const std::string& in_churn = "") {
  const std::string path = testing::TempDir() + "/t.csv";
  std::ofstream(path) << "node,time_s,event\n" << rows;
  return " churn { trace { file: '" + path + "' " + in_trace + " } " + in_churn + " }";
}

// The only warning, without the file's name.
std::string WarningOf(const std::string& text) {
  const std::vector<std::string> warnings = Read(text).warnings();
  return warnings.size() == 1 ? warnings[0].substr(warnings[0].find("t.csv: ") + 7) : std::to_string(warnings.size());
}

TEST(TraceChurnTest, TimesAreScaledAndShiftedAndANodeThatBeginsDownIsNoFounder) {
  const std::string text = R"(nodes: 3 roles { name: "server" count: 1 } roles { name: "client" })" +
                           TraceOf("a,10,down\nb,20,up\na,30,up\nb,31,down", "time_scale: 0.1", "from: 1s until: 4s");
  EXPECT_EQ(ChangesOf(text, 1h), (Changes{"+0@0", "+1@0", "-1@2000", "+2@3000", "+1@4000"}));
  EXPECT_FALSE(Founders(Read(text)).contains(2));
  EXPECT_TRUE(Read(text).warnings().empty());
}

TEST(TraceChurnTest, NodesThatAreNumberedLikeMembersKeepTheirNumbers) {
  EXPECT_EQ(ChangesOf("nodes: 3" + TraceOf("2,1,down"), 1h).back(), "-2@1000");
  EXPECT_EQ(ChangesOf("nodes: 3" + TraceOf("1,1,down\n2,2,down\n3,3,down"), 1h).back(), "-2@3000");
}

TEST(TraceChurnTest, AStepAndTheTraceActOnTheSameMember) {
  EXPECT_EQ(ChangesOf(R"(nodes: 1 schedule { at: "2s" restart: 0 })" + TraceOf("a,1,down\na,3,up\na,4,down"), 1h),
            (Changes{"+0@0", "-0@1000", "+0@2000", "-0@4000"}));
}

TEST(TraceChurnTest, ATraceThatDoesNotFitTheRunGetsAWarning) {
  const std::string rows = "a,1,down\nb,2,down";
  EXPECT_EQ(WarningOf("nodes: 1" + TraceOf(rows)),
            "it has 2 nodes for 1 members, so the last 1 by name are left out; raise nodes");
  EXPECT_EQ(WarningOf("nodes: 5" + TraceOf(rows)),
            "it has 2 nodes for 5 members; members 0 to 1 follow it, and the others stay up");
  EXPECT_TRUE(WarningOf("nodes: 2" + TraceOf(rows, "time_scale: 1e12")).starts_with("no member starts or crashes"));
  EXPECT_TRUE(WarningOf("nodes: 2 joins { over: 5s }" + TraceOf(rows)).ends_with("set churn.from to 5s"));
}

TEST(TraceChurnTest, TheFileIsRelativeToWhereItWasNamed) {
  EXPECT_TRUE(Refusal("churn { trace { file: 'absent' } }").starts_with("in/absent: "));
  EXPECT_TRUE(Refusal("", {{"--set", "", "churn.trace.file=absent"}}).starts_with("absent: "));
}

TEST(TraceChurnTest, AStoredScenarioTellsFilesApartAndReadsNone) {
  const config::Scenario stored = Read(TraceOf("a,1,up")).config();
  EXPECT_NE(stored.SerializeAsString(), Read(TraceOf("a,2,up")).config().SerializeAsString());
  TraceOf("nonsense");
  const Scenario scenario(Shop(), stored, "a.trace");
  EXPECT_FALSE(Founders(scenario).contains(0));
  EXPECT_THROW(Schedule(scenario, Time()), InputError);
}

}  // namespace
}  // namespace manyways
