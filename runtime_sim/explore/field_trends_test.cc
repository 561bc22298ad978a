#include "runtime_sim/explore/field_trends.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <string>
#include <vector>

#include "api/manyways.h"
#include "runtime_core/scenario/faults.pb.h"

namespace manyways::explore {
namespace trends_test {

struct Ballot {
  uint16_t round;
  uint16_t node;
};
struct Accept {
  uint32_t batch;
  Ballot ballot;
  std::array<uint64_t, 2> values;
  uint64_t term;
};
struct Vote {
  uint64_t term;
  uint64_t slot;
};

template <typename Message>
std::string BytesOf(const Message& message) {
  return {reinterpret_cast<const char*>(&message), sizeof message};
}

template <typename Message>
std::vector<uint64_t> ValuesIn(const std::string& bytes) {
  const std::array types = {internal::SpecifyType<Message>()};
  std::vector<MessageFields::Number> numbers;
  MessageFields(types).Read(types[0].number, bytes, numbers);
  std::vector<uint64_t> values(numbers.size());
  std::ranges::transform(numbers, values.begin(), &MessageFields::Number::value);
  return values;
}

TEST(MessageFieldsTest, ReadsTheWholeNumbersOfAStructAndOfThoseInIt) {
  const Accept accept{1, {7, 3}, {8, 9}, uint64_t{1} << 40};
  EXPECT_THAT(ValuesIn<Accept>(BytesOf(accept)), testing::ElementsAre(1, 7, 3, uint64_t{1} << 40));
  EXPECT_THAT(ValuesIn<Accept>(BytesOf(accept).substr(0, 7)), testing::ElementsAre(1, 7, 0, 0));
}

TEST(MessageFieldsTest, ReadsAProtobufMessageAndTakesAnAbsentFieldAsZero) {
  config::Fault::Trigger trigger;
  trigger.set_sends("Vote");
  trigger.add_nodes(9);
  trigger.set_count(300);
  trigger.mutable_delay()->set_nanos(5);
  // count, each_time, and the seconds and nanoseconds of until, delay and after_quiet.
  EXPECT_THAT(ValuesIn<config::Fault::Trigger>(trigger.SerializeAsString()),
              testing::ElementsAre(300, 0, 0, 0, 0, 5, 0, 0));
}

TEST(MessageFieldsTest, SurvivesAnyBytes) {
  RandomStream random(1);
  for (int i = 0; i < 2000; ++i) {
    std::string bytes(random.Below(12), 0);
    for (char& byte : bytes) byte = static_cast<char>(random.Chance(0.5) ? random.Bits() : 0x52);
    EXPECT_EQ(ValuesIn<config::Fault::Trigger>(bytes).size(), 8);
  }
}

class FieldTrendsTest : public testing::Test {
 protected:
  uint64_t Send(uint32_t from, uint32_t to, Vote vote) {
    return trends_.Take(from, to, types_[0].number, BytesOf(vote));
  }

  const std::array<internal::TypeSpec, 2> types_ = {internal::SpecifyType<Vote>(), internal::SpecifyType<Accept>()};
  const MessageFields fields_{types_};
  // The term is steady, and the slot is not.
  FieldTrends trends_{fields_, std::array{FieldCount{100, 99}, FieldCount{100, 10}}, 3};
};

TEST_F(FieldTrendsTest, TellsAHigherTermFromALowerOneAndIgnoresTheSlot) {
  EXPECT_EQ(Send(0, 1, {.term = 5, .slot = 1}), FieldTrends::kHigher);
  EXPECT_EQ(Send(0, 1, {.term = 5, .slot = 2}), 0);
  EXPECT_EQ(Send(2, 1, {.term = 4, .slot = 3}), FieldTrends::kLower);
  EXPECT_EQ(Send(0, 1, {.term = 9, .slot = 0}), FieldTrends::kHigher);
  EXPECT_EQ(trends_.counts()[0].seen, 4);
  EXPECT_EQ(trends_.counts()[0].unchanged, 1);
}

TEST_F(FieldTrendsTest, ANodeKnowsWhatItHasSentUnderTheSameNameInAnotherType) {
  Accept accept{};
  accept.term = 6;
  trends_.Take(0, 1, types_[1].number, BytesOf(accept));
  EXPECT_EQ(Send(1, 0, {.term = 6, .slot = 0}), 0);
  EXPECT_EQ(Send(2, 0, {.term = 5, .slot = 0}), FieldTrends::kLower);
}

}  // namespace trends_test
}  // namespace manyways::explore
