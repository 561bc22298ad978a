#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "api/linearizability/linearizable.h"
#include "runtime_sim/simulation.h"

namespace manyways {
namespace {

struct Told {
  Invocation request;
  Completion response;
  int begun_at;
  int ended_at;  // kNever while it is open.
};
constexpr int kNever = 1000;

bool MustTakeEffect(const Told& told) { return told.ended_at != kNever && told.response.outcome() == Completion::OK; }

// The definition itself: tries every order.
bool HasOrder(const std::vector<Told>& rest, const RegisterModel::State& state) {
  if (std::ranges::none_of(rest, MustTakeEffect)) return true;
  for (size_t i = 0; i < rest.size(); ++i) {
    const Told& next = rest[i];
    const auto must_precede = [&](const Told& other) {
      return MustTakeEffect(other) && other.ended_at < next.begun_at;
    };
    if (next.response.outcome() == Completion::FAILED || std::ranges::any_of(rest, must_precede)) continue;
    RegisterModel::State after = state;
    std::vector<Told> others = rest;
    others.erase(others.begin() + static_cast<ptrdiff_t>(i));
    if (RegisterModel::Apply(after, next.request, MustTakeEffect(next) ? &next.response : nullptr) &&
        HasOrder(others, after))
      return true;
  }
  return false;
}

Invocation AnyRequest(RandomStream& random) {
  Invocation request;
  request.set_function(random.Pick(std::array{Invocation::READ, Invocation::READ, Invocation::WRITE, Invocation::WRITE,
                                              Invocation::APPEND, Invocation::COMPARE_AND_SET}));
  request.set_value(std::to_string(random.Below(2)));
  request.set_expected(std::to_string(random.Below(2)));
  return request;
}

Completion AnyResponse(RandomStream& random) {
  Completion response;
  if (random.Chance(0.3)) response.set_outcome(random.Chance(0.5) ? Completion::FAILED : Completion::UNKNOWN);
  if (random.Chance(0.8)) response.set_value(random.Pick(std::array{"0", "0", "1", "1", "01", "10"}));
  return response;
}

TEST(HistoryTest, AgreesWithTheDefinitionAfterEveryEventAndWhenJudgedOnlyAtTheEnd) {
  int linearizable = 0;
  for (uint64_t seed = 0; seed < 6000; ++seed) {
    RandomStream random(seed);
    std::array<History<RegisterModel>, 2> histories;
    std::vector<std::array<History<RegisterModel>::Handle, 2>> handles;
    std::vector<Told> told;
    bool expected = true;
    for (int time = 0; time < 16; ++time) {
      const size_t index = random.Below(told.size() + 1);
      if (index < told.size() && told[index].ended_at == kNever) {
        told[index].response = AnyResponse(random);
        told[index].ended_at = time;
        for (size_t i = 0; i < 2; ++i) histories[i].End(handles[index][i], told[index].response);
      } else if (told.size() < 7) {
        const Invocation& request = told.emplace_back(Told{AnyRequest(random), {}, time, kNever}).request;
        handles.push_back({histories[0].Begin(request, 0), histories[1].Begin(request, 0)});
      }
      expected = HasOrder(told, {});
      ASSERT_EQ(histories[0].Judge() == Linearity::kLinearizable, expected) << seed << " at " << time;
      ASSERT_EQ(histories[0].Unplaceable().has_value(), !expected);
    }
    ASSERT_EQ(histories[1].Judge() == Linearity::kLinearizable, expected) << seed;
    linearizable += expected ? 1 : 0;
  }
  EXPECT_GT(linearizable, 1200);
  EXPECT_LT(linearizable, 4800);
}

template <typename Model>
class ModelTest : public testing::Test {};
using Models = testing::Types<RegisterModel, KeyValueModel>;
TYPED_TEST_SUITE(ModelTest, Models);

TYPED_TEST(ModelTest, CompareAndSetTakesEffectOnlyOnTheExpectedValue) {
  Invocation request;
  request.set_function(Invocation::COMPARE_AND_SET);
  request.set_expected("old");
  request.set_value("new");
  typename TypeParam::State state = "other";
  EXPECT_FALSE(TypeParam::Apply(state, request, nullptr));
  state = "old";
  EXPECT_TRUE(TypeParam::Apply(state, request, nullptr));
  EXPECT_EQ(state, "new");
}

TEST(HistoryTest, AbandonedOperationsThatNobodyHasSeenTakeNoBudget) {
  History<KeyValueModel> history(100);
  Invocation request;
  request.set_function(Invocation::APPEND);
  for (int i = 0; i < 50; ++i) {
    request.set_value('<' + std::to_string(i) + '>');
    history.Abandon(history.Begin(request, 0));
  }
  request.set_function(Invocation::READ);
  const auto judge_read = [&](const char* value) {
    Completion response;
    response.set_value(value);
    history.End(history.Begin(request, 0), response);
    return history.Judge();
  };
  EXPECT_EQ(judge_read("<7><40><3>"), Linearity::kLinearizable);
  EXPECT_EQ(judge_read("<7><40>"), Linearity::kNotLinearizable);
}

TEST(HistoryTest, ALongRunOfOverlappingAppendsTakesLittleBudget) {
  History<KeyValueModel> history(10'000);
  const auto begin = [&](Invocation::Function function, const std::string& value) {
    Invocation request;
    request.set_function(function);
    request.set_value(value);
    return history.Begin(request, 0);
  };
  const auto end = [&](History<KeyValueModel>::Handle operation, const std::string& value) {
    Completion response;
    response.set_value(value);
    history.End(operation, response);
    return history.Judge();
  };
  std::string all;
  for (int pair = 0; pair < 100; ++pair) {
    const std::array values = {std::to_string(pair) + 'a', std::to_string(pair) + 'b'};
    for (const auto append : {begin(Invocation::APPEND, values[0]), begin(Invocation::APPEND, values[1])}) {
      end(append, "");
    }
    all += values[1] + values[0];
  }
  EXPECT_EQ(end(begin(Invocation::READ, ""), all), Linearity::kLinearizable);
  EXPECT_EQ(end(begin(Invocation::READ, ""), all.substr(2)), Linearity::kNotLinearizable);
}

// A model of a user's own, with plain structs: a counter that hands out tickets.
struct Draw {
  uint64_t id;
};
struct Ticket {
  uint64_t id;
  uint64_t number;
};
struct TicketModel {
  using State = uint64_t;
  using Request = Draw;
  using Response = Ticket;

  static bool Apply(State& state, const Draw& /*draw*/, const Ticket* ticket) {
    ++state;
    return ticket == nullptr || ticket->number == state;
  }
  static std::string Describe(const Draw& /*draw*/, const Ticket* ticket) {
    return "ticket " + (ticket != nullptr ? std::to_string(ticket->number) : "?");
  }
};

class Client : public Node {};

template <uint64_t kBudget = 1000>
Simulation Clients() {
  Simulation sim(Protocol("tickets").AddRole<Client>("client").Always<Linearizable<TicketModel, kBudget>>("in_order"),
                 "nodes: 2");
  sim.RunFor(0s);
  return sim;
}

template <typename Fact>
void Tell(Simulation& sim, uint32_t client, const Fact& fact) {
  sim.RunFor(1s);
  sim.Act<Client>(Address::Member(client), [&](Client& /*client*/) { Node::Publish(fact); });
}

TEST(LinearizableTest, FailsAtTheFirstResponseThatHasNoPlaceAndNamesIt) {
  Simulation sim = Clients();
  Tell(sim, 0, Draw{1});
  sim.Restart(Address::Member(0));
  Tell(sim, 1, Draw{1});
  Tell(sim, 1, Ticket{1, 2});  // The draw of the client that crashed took the first.
  Tell(sim, 0, Draw{1});
  Tell(sim, 0, Ticket{1, 1});
  const Summary::Verdict verdict = sim.Finish().properties.at("in_order");
  EXPECT_EQ(verdict.at, Time(5s));
  EXPECT_EQ(verdict.explanation, "no order of the operations has a place for #0's ticket 1");
}

TEST(LinearizableTest, ASearchThatOutgrowsItsBudgetDoesNotPass) {
  Simulation sim = Clients<3>();
  for (uint64_t id = 0; id < 5; ++id) Tell(sim, 0, Draw{id});
  Tell(sim, 0, Ticket{0, 99});
  const Summary::Verdict verdict = sim.Finish().properties.at("in_order");
  EXPECT_TRUE(verdict.failed);
  EXPECT_EQ(verdict.explanation, "unknown: the search has used up its budget of 3 dead ends");
}

}  // namespace
}  // namespace manyways
