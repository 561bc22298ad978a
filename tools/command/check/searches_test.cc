#include "tools/command/check/searches.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "api/random.h"
#include "tools/command/check/breadth_first_pass.h"

namespace manyways {
namespace {

// The definition itself: tries every order, and remembers only the states that it has visited.
class BruteForce {
 public:
  explicit BruteForce(const KeyHistory& history) : history_(history), must_follow_(history.operations.size()) {
    for (const auto [number, is_completion] : history.events) {
      if (is_completion) {
        completed_ |= 1U << number;
      } else {
        must_follow_[number] = completed_;
      }
    }
  }

  bool HasOrder(uint32_t placed, const std::string& value) {
    if ((completed_ & ~placed) == 0) return true;
    if (!visited_.emplace(placed, value).second) return false;
    for (size_t number = 0; number < history_.operations.size(); ++number) {
      const KeyHistory::Operation& next = history_.operations[number];
      if ((placed >> number & 1) != 0 || (must_follow_[number] & ~placed) != 0) continue;
      if (next.Observes() && next.seen != value) continue;
      const bool keeps = next.function == Invocation::READ || next.function == Invocation::APPEND;
      if (HasOrder(placed | 1U << number, (keeps ? value : "") + next.value)) return true;
    }
    return false;
  }

 private:
  const KeyHistory& history_;
  std::vector<uint32_t> must_follow_;
  uint32_t completed_ = 0;
  std::set<std::pair<uint32_t, std::string>> visited_;
};

struct Workload {
  size_t operations;
  size_t clients;
  uint64_t values;
  double time_outs;  // The share of the operations other than reads.
  double appends = 0;
  double lies = 0;  // The share of the reads and compare-and-sets that see some earlier value.
};

// Runs clients against a real register, so the history is linearizable unless it has lies.
KeyHistory Record(const Workload& workload, RandomStream& random) {
  const auto any_value = [&] { return std::string(1, static_cast<char>('a' + random.Below(workload.values))); };
  KeyHistory history{random.Chance(0.5) ? "" : any_value(), {}, {}};
  std::vector<std::string> held = {history.initial};
  struct Client {
    std::optional<size_t> operation;
    bool has_run = false;
  };
  std::vector<Client> clients(workload.clients);
  for (size_t ended = 0; ended < workload.operations;) {
    Client& client = random.Pick(clients);
    if (!client.operation) {
      if (history.operations.size() == workload.operations) continue;
      const Invocation::Function function =
          random.Chance(workload.appends)
              ? Invocation::APPEND
              : random.Pick(std::array{Invocation::READ, Invocation::WRITE, Invocation::COMPARE_AND_SET});
      const bool is_read = function == Invocation::READ;
      client = {history.operations.size()};
      history.events.push_back({*client.operation, false});
      history.operations.push_back(
          {*client.operation, function, "", is_read ? "" : any_value(), !is_read && random.Chance(workload.time_outs)});
      continue;
    }
    KeyHistory::Operation& operation = history.operations[*client.operation];
    if (std::exchange(client.has_run, true)) {
      if (!operation.timed_out) history.events.push_back({*client.operation, true});
      client = {};
      ++ended;
      continue;
    }
    if (operation.Observes()) operation.seen = random.Chance(workload.lies) ? random.Pick(held) : held.back();
    if (operation.function == Invocation::READ || (operation.timed_out && random.Chance(0.5))) continue;
    held.push_back((operation.function == Invocation::APPEND ? held.back() : "") + operation.value);
  }
  return history;
}

void AddCompleted(KeyHistory& history, Invocation::Function function, const std::string& text) {
  const size_t number = history.operations.size();
  const bool is_read = function == Invocation::READ;
  history.operations.push_back({number, function, is_read ? text : "", is_read ? "" : text, false});
  history.events.insert(history.events.end(), {{number, false}, {number, true}});
}

TEST(SearchesTest, AgreeWithTheDefinitionAndTheNarrowestPassesBracketIt) {
  constexpr int kSeeds = 20'000;
  int linearizable = 0;
  int inexact = 0;
  for (uint64_t seed = 0; seed < kSeeds; ++seed) {
    RandomStream random(seed);
    const KeyHistory history = Record({.operations = 6 + random.Below(9),
                                       .clients = 1 + random.Below(5),
                                       .values = 2 + random.Below(3),
                                       .time_outs = random.Pick(std::array{0.0, 0.3, 0.6}),
                                       .appends = random.Pick(std::array{0.0, 0.0, 0.25}),
                                       .lies = 0.5},
                                      random);
    const Linearity expected =
        BruteForce(history).HasOrder(0, history.initial) ? Linearity::kLinearizable : Linearity::kNotLinearizable;
    uint64_t budget = UINT64_MAX;
    const Judgement depth_first = DepthFirstSearch(history).Run(budget);
    ASSERT_EQ(depth_first.verdict, expected) << seed;
    ASSERT_EQ(BreadthFirstSearch(history).Run(budget).verdict, expected) << seed;

    const SeenValues values(history);
    const auto pass = [&](size_t width, Frontier::Excess excess) {
      return BreadthFirstPass(history, values, {width, excess}, UINT64_MAX).Run();
    };
    ASSERT_EQ(pass(SIZE_MAX, Frontier::Excess::kDrop).judgement.unplaceable, depth_first.unplaceable) << seed;
    const auto narrow =
        pass(1, expected == Linearity::kLinearizable ? Frontier::Excess::kMerge : Frontier::Excess::kDrop);
    ASSERT_EQ(narrow.judgement.verdict, expected) << seed;
    linearizable += expected == Linearity::kLinearizable ? 1 : 0;
    inexact += narrow.is_exact ? 0 : 1;
  }
  EXPECT_GT(linearizable, kSeeds / 4);
  EXPECT_LT(linearizable, kSeeds * 3 / 4);
  EXPECT_GT(inexact, kSeeds / 20);
}

TEST(SearchesTest, TimeOutsWithRepeatedValuesTakeLittleBudgetWhateverTheVerdict) {
  for (uint64_t seed = 0; seed < 4; ++seed) {
    RandomStream random(seed);
    std::vector keys = {
        Record({.operations = 3000, .clients = 5, .values = 5, .time_outs = 0.03, .appends = seed % 2 == 0 ? 0 : 0.2},
               random)};
    EXPECT_EQ(JudgeKeys(keys, 1'000'000).verdict, Linearity::kLinearizable) << seed;
    AddCompleted(keys[0], Invocation::WRITE, "stale");
    AddCompleted(keys[0], Invocation::WRITE, "a");
    AddCompleted(keys[0], Invocation::READ, "stale");
    EXPECT_EQ(JudgeKeys(keys, 1'000'000).unplaceable, 3002) << seed;
  }
}

TEST(SearchesTest, AValueThatComesBackMoreOftenThanTimeOutsCanExplainTakesLittleBudget) {
  RandomStream random(1);
  std::vector keys = {Record({.operations = 3000, .clients = 5, .values = 5, .time_outs = 0.03}, random)};
  for (int round = 0; round < 60; ++round) {
    AddCompleted(keys[0], Invocation::WRITE, "a");
    AddCompleted(keys[0], Invocation::READ, "b");
  }
  EXPECT_EQ(JudgeKeys(keys, 1'000'000).verdict, Linearity::kNotLinearizable);
}

TEST(SearchesTest, EachTimedOutWriteExplainsOnlyOneRead) {
  std::vector<KeyHistory> keys(1);
  for (size_t number = 0; number < 60; ++number) {
    keys[0].operations.push_back({number, Invocation::WRITE, "", "late", true});
    keys[0].events.push_back({number, false});
  }
  for (int reads = 1; reads <= 61; ++reads) {
    AddCompleted(keys[0], Invocation::WRITE, "a");
    AddCompleted(keys[0], Invocation::READ, "late");
    ASSERT_EQ(JudgeKeys(keys, 10'000).verdict, reads <= 60 ? Linearity::kLinearizable : Linearity::kNotLinearizable);
  }
}

TEST(SearchesTest, TheDepthFirstSearchTakesOverWhenMoreThan64OperationsAreOpen) {
  std::vector<KeyHistory> keys(1);
  for (size_t number = 0; number < 65; ++number)
    keys[0].operations.push_back({number, Invocation::WRITE, "", "a", false});
  for (size_t event = 0; event < 130; ++event) keys[0].events.push_back({event % 65, event >= 65});
  uint64_t budget = 10'000;
  EXPECT_EQ(BreadthFirstSearch(keys[0]).Run(budget).verdict, Linearity::kUnknown);
  EXPECT_EQ(JudgeKeys(keys, 10'000).verdict, Linearity::kLinearizable);
}

}  // namespace
}  // namespace manyways
