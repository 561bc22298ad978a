// The parts of the API that need no running node.

#include <gtest/gtest.h>

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <unordered_set>
#include <vector>

#include "api/crypto/crypto.h"
#include "api/linearizability/history.h"
#include "api/linearizability/models.h"
#include "api/manyways.h"
#include "runtime_core/errors.h"
#include "runtime_sim/network/delay_model.h"
#include "tests/compatibility/release1/program/messages.h"
#include "tests/compatibility/release1/program/ticket_model.h"

namespace archive {
namespace {

using manyways::Endpoint;
using manyways::Linearity;
using manyways::Outcome;
using manyways::RandomStream;
using manyways::Sight;

constexpr uint32_t kLoopback = 0x7f000001;

template <typename T>
std::string TextOf(const T& value) {
  std::ostringstream text;
  text << value;
  return text.str();
}

TEST(ValuesTest, Addresses) {
  constexpr Address kMember = Address::Member(7);
  constexpr Address kOutsider = Address::Ipv4(kLoopback, 80);
  EXPECT_TRUE(kMember && kMember.is_member() && !kMember.is_ipv4() && kMember.member() == 7);
  EXPECT_TRUE(kOutsider.is_ipv4() && kOutsider.ip() == kLoopback && kOutsider.port() == 80);
  EXPECT_FALSE(Address());
  EXPECT_LT(kMember, Address::Member(8));
  EXPECT_EQ((std::unordered_set{kMember, kOutsider, kMember}).size(), 2U);
  // Disks and traces hold these bits.
  EXPECT_EQ(kMember.bits(), 0x0001'0000'0000'0007U);
  EXPECT_EQ(Address::FromBits(0x0002'7f00'0001'0050), kOutsider);
  EXPECT_EQ(Address::FromBits(0x0003'0000'0000'0000), Address::Host());
  EXPECT_EQ(TextOf(kOutsider), "127.0.0.1:80");
  EXPECT_EQ(TextOf(Address::Host()), "host");
  EXPECT_EQ(TextOf(Address()), "nobody");
}

TEST(ValuesTest, Endpoints) {
  const Endpoint four = Endpoint::Ipv4(kLoopback, 80);
  EXPECT_EQ(manyways::ToString(four) + manyways::ToString(manyways::Address::Member(7)), "127.0.0.1:80#7");
  Endpoint six{.ip = {}, .port = 80};
  six.ip.back() = 1;
  EXPECT_TRUE(four.is_ipv4() && four.ipv4() == kLoopback && !six.is_ipv4());
  EXPECT_LT(six, four);
  EXPECT_EQ(TextOf(six), "[::1]:80");
}

TEST(ValuesTest, RangesOfMembers) {
  constexpr manyways::MemberRange kRange(4, 2);
  EXPECT_TRUE(manyways::MemberRange().empty());
  EXPECT_TRUE(kRange.size() == 2 && kRange.contains(kRange[1]) && !kRange.contains(Address::Member(6)));
  manyways::MemberRange::Iterator place = kRange.begin();
  EXPECT_EQ(*place, Address::Member(4));
  EXPECT_EQ(*++place, Address::Member(5));
  EXPECT_TRUE(++place == kRange.end());
}

TEST(ValuesTest, Times) {
  static_assert(std::is_same_v<manyways::Time::clock, manyways::Clock>);
  static_assert(std::is_same_v<manyways::Clock::duration, std::chrono::nanoseconds>);
  google::protobuf::Duration proto;
  proto.set_seconds(1);
  proto.set_nanos(500'000'000);
  EXPECT_EQ(manyways::ToDuration(proto), 1500ms);
  EXPECT_EQ(manyways::ToSeconds(1500ms), 1.5);
  EXPECT_EQ(manyways::ToSeconds(manyways::Time(2s)), 2);
}

TEST(ValuesTest, Messages) {
  static_assert(manyways::Message<Ping> && manyways::Message<Parcel> && !manyways::Message<std::string>);
  static_assert(manyways::ProtobufMessage<Parcel> && !manyways::ProtobufMessage<Ping>);
  static_assert(manyways::kMaxDatagramBytes >= 1300);
  EXPECT_EQ(manyways::WireName<Ping>(), "archive.Ping");
  EXPECT_EQ(manyways::WireName<Pong>(), "archive.Echo");
  EXPECT_EQ(manyways::WireName<Invocation>(), "manyways.Invocation");
  EXPECT_EQ(manyways::kWireNumber<Ping>, 0xf2c827a5U);
  EXPECT_EQ(manyways::Caller().delivery, manyways::Delivery::kPlain);
}

TEST(ValuesTest, Errors) {
  const manyways::BadParam bad("keys", "is empty");
  EXPECT_EQ(bad.field(), "keys");
  EXPECT_STREQ(static_cast<const std::invalid_argument&>(bad).what(), "is empty");
  EXPECT_THROW(throw manyways::DatagramTooLarge("archive.Parcel", 2000), manyways::MessageTooLarge);
  EXPECT_THROW(throw manyways::MessageTooLarge("archive.Parcel", 2000, 1000), std::length_error);
  EXPECT_THROW(throw manyways::DamagedFile("journal"), std::runtime_error);
  EXPECT_THROW(throw manyways::InputError("flag"), std::runtime_error);
  EXPECT_THROW(throw manyways::EnvironmentError("port"), std::runtime_error);
  EXPECT_THROW(Node::Now(), std::logic_error);
  static_assert(manyways::kExitOk == 0 && manyways::kExitFinding == 1 && manyways::kExitBadInput == 2);
  static_assert(manyways::kExitEnvironment == 3 && manyways::kExitSignalled == 128);
}

TEST(ValuesTest, Hashes) {
  EXPECT_EQ(manyways::Hash(1, 2), 0x8d63ecab0781fb3fU);
  // The test vectors of SHA-256 and SipHash-2-4.
  const std::array<uint8_t, 32> hash = manyways::Sha256("abc");
  EXPECT_TRUE(hash[0] == 0xba && hash[1] == 0x78 && hash[30] == 0x15 && hash[31] == 0xad);
  const manyways::Secret::Key key = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  EXPECT_EQ(manyways::Secret(key).Tag(""), 0x726fdb47dd0e0e31U);
}

TEST(ValuesTest, RandomDraws) {
  EXPECT_EQ(RandomStream().Bits(), manyways::Hash(0, 0));
  EXPECT_EQ(RandomStream(1, 2).Bits(), manyways::Hash(1, 2));

  RandomStream random(5);
  std::string letters = "abcdef";
  random.Shuffle(letters);
  std::ostringstream draws;
  draws << letters << ' ' << random.Pick(letters) << ' ' << random.Below(1000) << ' ' << random.Between(-50, 50) << ' '
        << random.Between(1s, 2s).count() << ' ' << random.Fraction() << ' ' << random.Chance(0.5) << ' '
        << random.Exponential(1s).count() << ' ' << random.Weibull(1s, 0.7).count() << ' '
        << random.Pareto(1s, 1.5).count();
  EXPECT_EQ(draws.str(), "fceadb c 892 -8 1332967453 0.509957 1 44180174 1814696003 1345433421");
  EXPECT_EQ(random.key(), 5U);
  EXPECT_EQ(random.draws(), 14U);
  EXPECT_THROW(random.Below(0), std::invalid_argument);
  EXPECT_NEAR(manyways::NaturalLog(2), 0.6931471805599453, 1e-15);
  EXPECT_NEAR(manyways::NaturalExp(1), 2.718281828459045, 3e-15);
}

class Slope : public manyways::DelayModel {
 public:
  Duration Delay(uint32_t from, uint32_t to, RandomStream& random) const override {
    return Least() + Duration(100 * from + 10 * to + random.key());
  }
  Duration Least() const override { return 1000ns; }
};

TEST(ValuesTest, ADelayModelNeedsTwoMethods) {
  static_assert(manyways::DatagramBatch::kCapacity > 0);
  manyways::DatagramBatch batch{.size = 1, .from = {2}, .to = {3}, .key = {4}, .delay = {}};
  Slope().DelayAll(batch);
  EXPECT_EQ(batch.delay[0], 1234ns);
  const manyways::DelayModel::Members members(batch.from.data(), 1);
  EXPECT_EQ(Slope().LeastBetween(members, members), 1000ns);
}

TEST(HistoryTest, AModelOfOnesOwn) {
  using History = manyways::History<TicketModel>;
  History history(History::kUsualBudget);
  history.Abandon(history.Begin({1}, 10));
  const History::Handle second = history.Begin({2}, 20);
  history.End(second, {2, 1});
  EXPECT_EQ(history.Judge(), Linearity::kLinearizable);

  history.End(history.Begin({3}, 30), {3, 1});
  EXPECT_EQ(history.Judge(), Linearity::kNotLinearizable);
  const History::Culprit culprit = history.Unplaceable().value();
  EXPECT_EQ(culprit.label, 30U);
  EXPECT_EQ(culprit.description, "ticket 1");
  EXPECT_EQ(history.LastPlaced().value().label, 20U);
}

TEST(HistoryTest, WithoutABudgetTheVerdictIsUnknown) {
  manyways::History<TicketModel> history(0);
  const auto first = history.Begin({1}, 10);
  const auto second = history.Begin({2}, 20);
  history.End(first, {1, 0});
  history.End(second, {2, 0});
  EXPECT_EQ(history.Judge(), Linearity::kUnknown);
}

TEST(HistoryTest, TheReadyMadeModels) {
  using manyways::KeyValueModel;
  using manyways::RegisterModel;
  RegisterModel::Request write;
  write.set_function(Invocation::WRITE);
  write.set_key("a");
  write.set_value("1");
  const RegisterModel::Request read;
  RegisterModel::Response found;
  found.set_value("1");

  RegisterModel::State state;
  EXPECT_FALSE(RegisterModel::Apply(state, read, &found));
  EXPECT_TRUE(RegisterModel::Apply(state, write, nullptr) && RegisterModel::Apply(state, read, &found));
  EXPECT_TRUE(RegisterModel::MaySee(read, &found, write));
  EXPECT_NE(RegisterModel::Describe(read, &found), RegisterModel::Describe(read, nullptr));
  EXPECT_EQ(RegisterModel::SightOf(state, write, nullptr), Sight::kBlind);
  EXPECT_EQ(RegisterModel::SightOf(state, read, &found), Sight::kMayFit);
  EXPECT_EQ(KeyValueModel::SightOf(KeyValueModel::State("2"), read, &found), Sight::kMisses);
  EXPECT_EQ(KeyValueModel::KeyOf(write), "a");

  const auto outcome_of = [&](Completion::Outcome outcome) {
    found.set_outcome(outcome);
    return RegisterModel::OutcomeOf(found);
  };
  EXPECT_EQ(outcome_of(Completion::OK), Outcome::kDone);
  EXPECT_EQ(outcome_of(Completion::FAILED), Outcome::kNoEffect);
  EXPECT_EQ(outcome_of(Completion::UNKNOWN), Outcome::kUnknown);
}

}  // namespace
}  // namespace archive
