#include "formats/churn/churn_file.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <string>
#include <utility>
#include <vector>

#include "api/random.h"
#include "base/refusal.h"
#include "base/text/text_file.h"
#include "formats/churn/timestamp.h"

namespace manyways {
namespace {

using Cases = std::vector<std::pair<std::string, std::string>>;

// Such as "a+ b- | a-1500 b+2000": how each node begins, and then the changes with their milliseconds.
std::string Describe(const Availability& availability) {
  std::string text;
  for (const auto& [name, up] : availability.nodes) text += fmt::format("{}{} ", name, up ? '+' : '-');
  text += '|';
  for (const auto& [time, node, up] : availability.changes) {
    text += fmt::format(" {}{}{}", availability.nodes[node].name, up ? '+' : '-', time / 1ms);
  }
  return text;
}

std::string Read(const std::string& text, const ChurnFileOptions& options = {}) {
  return Describe(ParseChurnFile(text, "f", options));
}

// The place and the cause, without the way out.
std::string Refusal(const std::string& text, const ChurnFileOptions& options = {}) {
  const std::string message = RefusalOf([&] { ParseChurnFile(text, "f", options); });
  return message.substr(0, message.find(';'));
}

TEST(ChurnFileTest, OneHistoryReadsTheSameInEveryForm) {
  for (const char* text : {
           "node,time,event\na,0,up\na,1.5,down\nb,2,up\n",
           "Event Type\tNODE_ID\tTimestamp\nJoin\tb\t2\nLeave\ta\t1.5\nJoin\ta\t0",
           "[Lab log], March\n\nhost;time;state;remark\n;;;\na;1,5;0;hot, then off\nb;2;1\n",
           "id,peer,time_ms,up\n7,a,1500,false\n8,b,2000,true\n",
           "server  t  action\na  1500ms  crash\nserver  t  action\nb  2s  recover\n",
           "node,time,event\na,2024-02-29 23:59:59,up\na,2024-03-01 00:00:00.5,down\nb,2024-03-01 00:00:01,up\n",
           "node,time,event\na,2024-03-01T01:00+01:00,1\na,20240301T000001.5Z,0\nb,2024-02-29T19:00:02-0500,1\n",
           "node,time,event\na,1500 ms,down\nb,2 s,up\n",
           "node,time,event\na,1700000000,start\na,1700000001.5,stop\nb,1700000002,start\n",
           "leave,join,peer\n1.5,0,a\n,2,b\n",
           "node,fault_start,fault_end,status\na,1.5,NaN,down\nb,0,2,recovered\n",
           "node_id,event_type,event_start_time,event_end_time\na,1,0,1.5\na,0,1.5,\nb,0,0,2\nb,1,2,\n",
           R"([{"node": "a", "time": 15e-1, "event": "fault_start", "why": {"node": ["x"]}},
               {"event": "FAULT-END", "time": "2", "node": "b"}])",
           "{\"nodeId\": \"b\", \"joinMs\": 2000}\n\n{\"nodeId\": \"a\", \"joinMs\": 0, \"leaveMs\": 1500}",
       }) {
    EXPECT_EQ(Read(text), "a+ b- | a-1500 b+2000") << text;
  }
}

TEST(ChurnFileTest, OptionsSayWhatTheFileDoesNot) {
  for (const char* text : {"node,start,end\na,1,2", "node,up,down\na,1,2"}) {
    EXPECT_EQ(Read(text, {.unit = 1min, .intervals = Interval::kSession}), "a- | a+60000 a-120000");
  }
  for (const char* text : {"node,start,end\na,1,2", "node,up,down\na,2,1"}) {
    EXPECT_EQ(Read(text, {.intervals = Interval::kOutage}), "a+ | a-1000 a+2000");
  }
  EXPECT_EQ(Read("Rechner,Zeit,Was,host\na,1,down,x", {.columns = {"rechner", "zeit", "was"}}), "a+ | a-1000");
}

TEST(ChurnFileTest, IntervalsThatOverlapOrTouchMerge) {
  EXPECT_EQ(Read("node,join,leave\na,1,3\na,2,4\na,4,5\na,6,7"), "a- | a+1000 a-5000 a+6000 a-7000");
  EXPECT_EQ(Read("node,time,event\na,1,fault_start\na,2,fault_start\na,3,fault_end\na,4,fault_end"),
            "a+ | a-1000 a+4000");
}

TEST(ChurnFileTest, AnOutageOfNoLengthIsARestartInEitherOrder) {
  EXPECT_EQ(Read("node,time,event\na,1,fault_end\na,1,fault_start"), "a+ | a-1000 a+1000");
  EXPECT_EQ(Read("node,time,event\na,1,up\na,1,down\na,0,up"), "a+ | a-1000 a+1000");
}

TEST(ChurnFileTest, NodesAreSortedByNameAndNumber) {
  EXPECT_EQ(Read("node,time,event\nn10,0,up\nn9,0,up\nalice,0,up\n10,0,up\n2.0,0,up"), "2+ 10+ alice+ n9+ n10+ |");
}

TEST(ChurnFileTest, WhatIsAssumedOrIgnoredGetsAWarning) {
  const std::string text = "node,time,event\na,1,down\na,2,down\na,3,up\na,4,up";
  EXPECT_EQ(Read(text), "a+ | a-1000 a+3000");
  EXPECT_EQ(
      ParseChurnFile(text, "f", {}).warnings,
      (std::vector<std::string>{"f:3: the event repeats its node's state, and is ignored; the file has 2 of those",
                                "f: its times have no unit and are taken as seconds; set churn.trace.unit"}));
}

TEST(ChurnFileTest, NamesThatLookAlikeGetAWarning) {
  EXPECT_EQ(ParseChurnFile("node,time_s,event\na,1,down\nA.,2,up", "f", {}).warnings.at(0),
            R"(f: "A." and "a" are taken as two nodes; if they are one, spell it one way)");
}

TEST(ChurnFileTest, ABadRowIsNamedWithItsLine) {
  const Cases third_lines = {
      {"a,2,sleep", R"(unknown event "sleep")"},
      {"a,2,-1", R"(unknown event "-1")"},
      {"a,2,!up", R"(unknown event "!up")"},
      {",2,up", "the node is missing"},
      {"Total,2,1", "this looks like a row of totals"},
      {"a,,up", "the time is missing"},
      {"a,\u2212,up", "the time is missing"},
      {"a,-2,up", R"(the time "-2" is negative)"},
      {"a,1e30,up", R"(the time "1e30" is beyond 100 years)"},
      {"a,01/02/2024,up", R"("01/02/2024" may have the day or the month first, and no other date shows which)"},
      {"a,13/13/2024,up", R"("13/13/2024" is not a time)"},
      {"a,2024-01-02,up", R"("2024-01-02" cannot be compared with "1.5")"},
      {"a,2,5,up", "the row has 4 cells, but the header has 3"},
      {R"(a,"2,5",up)", R"("2,5" has another decimal mark than "1.5" on line 2)"},
  };
  for (const auto& [line, cause] : third_lines) {
    EXPECT_EQ(Refusal("node,time,event\na,1.5,down\n" + line), "f:3: " + cause);
  }
}

TEST(ChurnFileTest, ATableThatIsIncompleteOrAmbiguousIsRefused) {
  const Cases tables = {
      {"", "f:1: there are no events"},
      {"node,time,event", "f:1: there are no events"},
      {"a,1,up", R"(f:1: none of "a", "1", "up" names the node)"},
      {"Log\nnode,start,length\na,1,2", R"(f:2: none of "node", "start", "length" names the end)"},
      {"node,host,time,event", R"(f:1: both "node" and "host" may hold the node)"},
      {"node,start,end", R"(f:1: "start" and "end" may bound sessions or outages)"},
      {"node,up,down", R"(f:1: "up" and "down" may bound sessions or outages)"},
      {"node,time,event,start,end", R"(f:1: the rows may be events at "time" or intervals from "start")"},
      {"node,start,end,type\na,1,2,GPU", R"(f:2: "GPU" is neither up nor down)"},
      {"node,join,leave\na,2,1", R"(f:2: the end "1" is before the start "2")"},
      {"node;time;event\na;1.234;up", R"(f:2: "1.234" may be a fraction or thousands)"},
      {"node,join,leave\na,2024-01-01,2024-01-02T00:00Z",
       R"(f:2: "2024-01-02T00:00Z" cannot be compared with "2024-01-01")"},
  };
  for (const auto& [text, refusal] : tables) EXPECT_EQ(Refusal(text), refusal);
  EXPECT_EQ(Refusal("node,time_ms,event", {.unit = 1s}),
            R"(f:1: the name "time_ms" contradicts churn.trace.unit or another column's name)");
  EXPECT_EQ(Refusal("node,start,end,state\na,1,2,up", {.intervals = Interval::kOutage}),
            R"(f:2: the state "up" contradicts churn.trace.intervals)");
  EXPECT_EQ(Refusal("node,time,event", {.columns = {"box"}}),
            R"(f:1: there is no "box" among "node", "time", "event")");
}

TEST(ChurnFileTest, BadJsonIsNamedWithItsLine) {
  std::string many_keys = "{";
  for (int key = 0; key < 2'000; ++key) many_keys += fmt::format(R"("{}": 0,)", key);
  const Cases second_lines = {
      {R"({"node": "a" "time": 2})", "unexpected string literal"},
      {R"({"node": "a", "time": 2, "event": "up"})", "unexpected end of input"},
      {R"({"time": 1e999}])", "a number is too large"},
      {R"({"node": "a", "time": 2, "event": "nap"}])", R"(unknown event "nap")"},
      {R"({"node": "a", "time": 2, "time": 3}])", R"(the object has "time" twice)"},
      {R"({"node": ["a"]}])", R"("node" is nested)"},
      {"7\n]", "this value is not an object"},
      {R"({"x": )" + std::string(1'000'000, '['), "the JSON is nested more than 64 deep, the limit"},
      {many_keys, "the object has more than 1000 keys, the limit"},
  };
  const std::string first_line = R"([{"node": "a", "time": 1, "event": "down"},)";
  for (const auto& [line, cause] : second_lines) {
    EXPECT_EQ(Refusal(fmt::format("{}\n{}", first_line, line)), "f:2: " + cause);
  }
  EXPECT_EQ(Refusal("// Exported\n[]"), "f:1: JSON has no comments");
  EXPECT_EQ(Refusal("[]"), "f:1: there are no events");
  EXPECT_EQ(Refusal(R"({"events": [{"node": "a"}]})"), "f:1: the object has no string or number of its own");
}

TEST(TimestampTest, OnlyRealDatesAndTimesAreRead) {
  EXPECT_EQ(ParseTimestamp("2023-11-14T22:13:20.123456789999 UTC", DateOrder::kMonthFirst)->since_1970,
            1'700'000'000s + 123'456'789ns);
  for (const char* text :
       {"2023-02-29", "2024-13-01", "1969-12-31", "9999-12-31", "2024-01-01T10:60", "2024-01-01T10",
        "2024-01-01 13:00 PM", "2024-01-01 10:00 CET", "2024-01-01T25:00", "2024-01-01 10::2", "90s", ""}) {
    EXPECT_FALSE(ParseTimestamp(text, DateOrder::kMonthFirst)) << text;
  }
}

TEST(TimestampTest, OneInstantReadsTheSameInEverySpelling) {
  for (const char* text :
       {"2023-11-14 22:13:20", "2023/11/14 22:13:20,000", "20231114T221320", "11/14/2023 10:13:20 PM",
        "11/14/23, 10:13:20 pm", "11-14-2023 22:13:20", "14 Nov 2023 22:13:20", "14-NOV-23 22:13:20",
        "November 14, 2023 22:13:20", "Tue Nov 14 22:13:20 2023"}) {
    EXPECT_EQ(ParseTimestamp(text, DateOrder::kMonthFirst), (Timestamp{1'700'000'000s, false})) << text;
  }
  for (const char* text :
       {"2023-11-14T22:13:20Z", "2023-11-15 03:43:20+05:30", "2023-11-14 21:13:20-01", "Tue, 14 Nov 2023 22:13:20 GMT",
        "14/Nov/2023:23:13:20 +0100", "Tue Nov 14 22:13:20 UTC 2023"}) {
    EXPECT_EQ(ParseTimestamp(text, DateOrder::kMonthFirst), (Timestamp{1'700'000'000s, true})) << text;
  }
}

TEST(ChurnFileTest, AnyDateOfTheFileShowsWhetherTheDayComesFirst) {
  for (const char* rows :
       {"a,2/1/2025 0:00:02,down\na,1/31/2025 23:59:50,up", "a,01.02.2025 00:00:02,down\na,31.01.2025 23:59:50,up"}) {
    EXPECT_EQ(Read(std::string("node,time,event\n") + rows), "a+ | a-12000") << rows;
  }
  const std::string either = "node,time,event\na,1/1/2025,up\na,1/2/2025,down";
  EXPECT_EQ(Read(either, {.date_order = DateOrder::kMonthFirst}), "a+ | a-86400000");
  EXPECT_EQ(Read(either, {.date_order = DateOrder::kDayFirst}), "a+ | a-2678400000");
  EXPECT_EQ(Refusal("node,time,event\na,1/31/2025,up\na,31/1/2025,down"),
            R"(f:3: "31/1/2025" is not a time if the month comes first, as "1/31/2025" shows)");
}

// A random history, and files that tell it with their rows in random order.
struct Sample {
  Availability truth;
  std::vector<std::string> files;
};

std::string Shuffled(std::vector<std::string> rows, std::string_view between, RandomStream& random) {
  random.Shuffle(rows);
  std::string text;
  for (const std::string& row : rows) text.append(text.empty() ? "" : between).append(row);
  return text;
}

Sample MakeSample(RandomStream& random) {
  Sample sample;
  std::vector<std::string> events;
  std::vector<std::string> objects;
  std::vector<std::string> sessions;
  const auto nodes = static_cast<uint32_t>(random.Between(1, 12));
  for (uint32_t node = 0; node < nodes; ++node) {
    int64_t ms = random.Between(0, 1) * random.Between(1, 5'000);
    sample.truth.nodes.push_back({.name = fmt::format("n{}", node), .begins_up = ms == 0});
    const int64_t changes = random.Between(1, 8);
    for (int64_t change = 0; change < changes; ++change, ms += random.Between(1, 5'000)) {
      const bool up = change % 2 == 0;
      if (ms != 0) sample.truth.changes.push_back({.time = ms * 1ms, .node = node, .up = up});
      events.push_back(fmt::format("{};n{};{},{:03}", up ? "UP" : "DOWN", node, ms / 1'000, ms % 1'000));
      objects.push_back(fmt::format(R"({{"host": "n{}", "ts": {}e-3, "alive": {}}})", node, ms, up));
      if (up) sessions.push_back(fmt::format("n{},", node));
      sessions.back() += fmt::format("{}{}", ms, up ? "," : "");
    }
  }
  std::ranges::stable_sort(sample.truth.changes, {}, &Availability::Change::time);
  sample.files = {"Event;Node;Time\n" + Shuffled(events, "\n", random),
                  "node,join_ms,leave_ms\n" + Shuffled(sessions, "\n", random), Shuffled(objects, "\n", random),
                  fmt::format("[{}]", Shuffled(objects, ",\n", random))};
  return sample;
}

TEST(ChurnFileTest, WhatIsWrittenIsReadBack) {
  RandomStream random(1);
  for (int round = 0; round < 200; ++round) {
    const Sample sample = MakeSample(random);
    for (const std::string& text : sample.files) ASSERT_EQ(Read(text), Describe(sample.truth)) << text;
  }
}

bool KeepsItsContract(const Availability& availability) {
  std::vector<Availability::Node> nodes = availability.nodes;
  Duration last = 1ns;
  for (const auto& [time, node, up] : availability.changes) {
    if (time < std::exchange(last, time) || std::exchange(nodes.at(node).begins_up, up) == up) return false;
  }
  return !nodes.empty();
}

TEST(ChurnFileTest, ADamagedFileIsReadOrRefusedWithAPlace) {
  constexpr std::string_view kMarks = "\n\t \",;:.-+e019{}[]#\\\xff";
  RandomStream random(2);
  for (int round = 0; round < 1'000; ++round) {
    for (std::string text : MakeSample(random).files) {
      for (int64_t edits = random.Between(1, 3); edits > 0; --edits) {
        const size_t at = random.Below(text.size());
        const size_t removed = random.Below(3);
        const size_t added = random.Below(3);
        text.replace(at, removed, added, random.Pick(kMarks));
      }
      const std::string refusal =
          RefusalOf([&] { EXPECT_TRUE(KeepsItsContract(ParseChurnFile(text, "f", {}))) << text; });
      ASSERT_TRUE(refusal == "accepted" || refusal.starts_with("f:")) << refusal;
    }
  }
}

// InfiniteHBD's trace of the faults of GPU servers.
class FaultTraceTest : public testing::Test {
 protected:
  void SetUp() override {
    const char* data = std::getenv("MANYWAYS_DATA");
    if (data == nullptr || *data == '\0') GTEST_SKIP() << "MANYWAYS_DATA is not set";
    trace_ = ParseChurnFile(ReadTextFile(std::string(data) + "/churn/fault_trace.json"), "faults", {.unit = 24h});
  }

  Availability trace_;
};

TEST_F(FaultTraceTest, HasItsEventsAndNoWarning) {
  EXPECT_EQ(trace_.rows, 1'168);
  EXPECT_TRUE(trace_.warnings.empty());
}

TEST_F(FaultTraceTest, HasItsServersAndAllBeginUp) {
  EXPECT_EQ(trace_.nodes.size(), 231);
  EXPECT_TRUE(std::ranges::all_of(trace_.nodes, &Availability::Node::begins_up));
}

TEST_F(FaultTraceTest, LastsItsDays) { EXPECT_NEAR(ToSeconds(trace_.changes.back().time) / 86'400, 348.98, 0.005); }

TEST_F(FaultTraceTest, AServerIsUpAgainOnlyWhenEveryFaultHasEnded) {
  // Two faults start on a server that is down, so two starts and two ends change nothing.
  EXPECT_EQ(trace_.changes.size(), 1'168 - 4);
  EXPECT_TRUE(KeepsItsContract(trace_));
}

}  // namespace
}  // namespace manyways
