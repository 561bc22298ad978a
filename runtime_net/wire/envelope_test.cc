#include "runtime_net/wire/envelope.h"

#include <gtest/gtest.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "api/message.h"

namespace manyways {
namespace {

using std::string_literals::operator""s;

constexpr uint32_t kOurs = 0x64636261;

std::string Sealed(const Envelope& envelope, std::string_view message = "hello") {
  std::string datagram;
  envelope.Serialize(message, datagram);
  return datagram;
}

bool Opens(std::string_view datagram) { return !Envelope().Parse(datagram, kOurs); }

TEST(EnvelopeTest, HasAFixedLayoutAndGivesBackWhatWasSealed) {
  const std::string datagram =
      Sealed({.protocol = kOurs, .type = 2, .incarnation = 3, .count = 4, .call = 6, .clock = 7});
  EXPECT_EQ(datagram,
            "MW\1\0abcd\2\0\0\0\5\0\0\0"
            "\3\0\0\0\0\0\0\0\4\0\0\0\0\0\0\0"
            "\6\0\0\0\0\0\0\0\7\0\0\0\0\0\0\0hello"s);

  std::string_view message = datagram;
  Envelope opened;
  ASSERT_FALSE(opened.Parse(message, kOurs));
  EXPECT_EQ(message, "hello");
  EXPECT_EQ(Sealed(opened), datagram);
}

TEST(EnvelopeTest, PaddingIsMarkedAndComesOffWhateverTheMessageEndsIn) {
  Envelope envelope{.delivery = Delivery::kReply, .protocol = kOurs};
  const std::string padded = envelope.Pad("\x80\0"s, 3);
  const std::string datagram = Sealed(envelope, padded);
  EXPECT_EQ(datagram[3], '\x82');
  EXPECT_EQ(datagram.substr(sizeof envelope), "\x80\0\x80\0\0"s);

  std::string_view message = datagram;
  Envelope opened;
  ASSERT_FALSE(opened.Parse(message, kOurs));
  EXPECT_EQ(opened.delivery_alone(), Delivery::kReply);
  ASSERT_TRUE(opened.Unpad(message));
  EXPECT_EQ(message, "\x80\0"s);
  for (std::string_view unmarked : {"", "hello"}) EXPECT_FALSE(opened.Unpad(unmarked));
}

TEST(EnvelopeTest, ADatagramMustHaveItsStatedSizeWithinTheLimit) {
  const std::string datagram = Sealed({.protocol = kOurs});
  for (size_t size = 0; size < datagram.size(); ++size) EXPECT_FALSE(Opens(datagram.substr(0, size))) << size;
  EXPECT_FALSE(Opens(datagram + "!"));
  EXPECT_TRUE(Opens(Sealed({.protocol = kOurs}, "")));
  EXPECT_TRUE(Opens(Sealed({.protocol = kOurs}, std::string(kMaxDatagramBytes, 'x'))));
  EXPECT_FALSE(Opens(Sealed({.protocol = kOurs}, std::string(kMaxDatagramBytes + 1, 'x'))));
}

TEST(EnvelopeTest, AForeignOneOrAnImpossibleClockIsRefused) {
  EXPECT_FALSE(Opens(Sealed({.signature = {{'M', 'X'}}, .protocol = kOurs})));
  EXPECT_FALSE(Opens(Sealed({.signature = {{'M', 'W'}, 2}, .protocol = kOurs})));
  EXPECT_FALSE(Opens(Sealed({.delivery = Delivery{3}, .protocol = kOurs})));
  EXPECT_FALSE(Opens(Sealed({.protocol = kOurs + 1})));
  EXPECT_FALSE(Opens(Sealed({.protocol = kOurs, .clock = -1})));
  EXPECT_FALSE(Opens(Sealed({.protocol = kOurs, .clock = INT64_MAX})));
}

}  // namespace
}  // namespace manyways
