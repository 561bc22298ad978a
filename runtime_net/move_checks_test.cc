#include "runtime_net/move_checks.h"

#include <gtest/gtest.h>

#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace manyways {
namespace {

Endpoint At(uint8_t machine, uint16_t port = 7000) { return Endpoint::Ipv4(0xc0000200 + machine, port); }

// Members 0 and 1 are on one host, at machine 1.
class MoveChecksTest : public testing::Test {
 protected:
  MoveChecksTest() {
    book_.GrowTo(2);
    book_.Set(0, {At(1), 0, 7000});
    book_.Set(1, {At(1, 7001), 0, 7001});
  }

  // Only the endpoints in `alive` answer. Returns their answers.
  std::vector<std::string> RunFor(Duration duration, const std::set<Endpoint>& alive) {
    std::vector<std::string> answers;
    for (const Time end = now_ + duration; now_ < end; now_ += 50ms) {
      checks_.Advance(now_);
      for (const auto& [member, to, challenge] : std::exchange(sent_, {})) {
        std::optional<std::string> answer;
        if (!alive.contains(to) || !checks_.Hear(member, challenge, answer) || !answer) continue;
        checks_.Hear(member, answers.emplace_back(*answer), answer);
      }
    }
    return answers;
  }

  AddressBook book_;
  std::vector<std::tuple<uint32_t, Endpoint, std::string>> sent_;
  MoveChecks checks_{book_, 1, [this](uint32_t member, const Endpoint& to, std::string_view message) {
                       sent_.emplace_back(member, to, message);
                     }};
  Time now_;
};

TEST_F(MoveChecksTest, AMemberThatAnswersOnlyAtItsNewAddressMovesWithTheOthersOfItsHost) {
  checks_.NoteDatagram(0, At(2, 8000), now_);
  RunFor(1s, {At(2, 8000), At(2, 8001)});
  EXPECT_EQ(book_[0].endpoint, At(2, 8000));
  EXPECT_EQ(book_[1].endpoint, At(2, 8001));
}

TEST_F(MoveChecksTest, AMemberThatStillAnswersAtItsOldAddressStays) {
  checks_.NoteDatagram(0, At(2), now_);
  RunFor(10s, {At(1), At(2)});
  EXPECT_EQ(book_[0].endpoint, At(1));
}

TEST_F(MoveChecksTest, NeitherADatagramAloneNorAnEarlierAnswerMovesAMember) {
  checks_.NoteDatagram(0, At(2), now_);
  const std::vector<std::string> earlier = RunFor(10s, {At(1), At(2)});
  ASSERT_EQ(earlier.size(), 2);
  checks_.NoteDatagram(0, At(2), now_);
  std::optional<std::string> unused;
  EXPECT_TRUE(checks_.Hear(0, earlier.front(), unused));
  RunFor(10s, {});
  EXPECT_EQ(book_[0].endpoint, At(1));
}

TEST_F(MoveChecksTest, ThePortOfAConnectionOrOfANatIsIgnored) {
  book_.Set(1, {At(1, 7001), 1, 7001, /*listens_elsewhere=*/true});
  checks_.NoteConnection(0, At(2, 40000), now_);
  checks_.NoteDatagram(1, At(3, 40001), now_);
  RunFor(1s, {At(2), At(3, 7001), At(3, 40001)});
  EXPECT_EQ(book_[0].endpoint, At(2));
  EXPECT_EQ(book_[1].endpoint, At(3, 7001));
}

}  // namespace
}  // namespace manyways
