// An Outflow and an Inflow on a path of the test's own, which can lose chosen segments.

#include "runtime_sim/tcp/outflow.h"

#include <gtest/gtest.h>

#include <functional>
#include <map>
#include <string>
#include <utility>

#include "api/random.h"
#include "runtime_sim/tcp/cubic.h"
#include "runtime_sim/tcp/inflow.h"

namespace manyways {
namespace {

constexpr uint64_t kPacket = Segment::kPacketBytes;

// A connection that is open at time zero, with a round trip of 100 ms.
class Path {
 public:
  Path() { outflow_.Join(inflow_.name()); }

  // Returns when the message has arrived.
  Duration Carry(std::string bytes, uint64_t padding = 0) {
    const Time began = now_;
    outflow_.Add({{.ends_message = true}, std::move(bytes), padding, now_});
    for (arrived_at_ = Time::max(); !outflow_.is_idle() && !outflow_.HasTimedOut(now_);) Step();
    return arrived_at_ - began;
  }

  std::function<Duration(const Segment&)> delay = [](const Segment& /*segment*/) { return 50ms; };
  std::function<bool(const Segment&)> loses = [](const Segment& /*segment*/) { return false; };
  std::string received;
  uint64_t segments = 0;

 private:
  void Step() {
    const EmitSegment emit = [this](const Segment& segment, std::string_view bytes) {
      ++segments;
      if (!loses(segment)) under_way_.emplace(now_ + delay(segment), std::pair(segment, bytes));
      return true;
    };
    outflow_.Advance(now_, emit);
    inflow_.Advance(now_, emit);
    now_ =
        std::min({outflow_.NextDue(), inflow_.NextDue(), under_way_.empty() ? Time::max() : under_way_.begin()->first});
    if (under_way_.empty() || under_way_.begin()->first > now_) return;
    const auto [segment, bytes] = under_way_.extract(under_way_.begin()).mapped();
    if (segment.kind == Segment::Kind::kAcknowledgement) return outflow_.Acknowledge(segment, bytes, now_);
    const auto deliver = [this](const Segment& part, std::string_view its_bytes) {
      received += its_bytes;
      if (part.ends_message) arrived_at_ = now_;
    };
    inflow_.Take(segment, bytes, true, now_, deliver, emit);
  }

  Time now_;
  Time arrived_at_;
  Outflow outflow_{1, Time(), 1h};
  Inflow inflow_{1, 2};
  std::multimap<Time, std::pair<Segment, std::string>> under_way_;
};

// Loses the data at `offset` so many times.
std::function<bool(const Segment&)> Losing(uint64_t offset, int times = 1) {
  return [=](const Segment& segment) mutable {
    return segment.kind == Segment::Kind::kData && segment.offset == offset && times-- > 0;
  };
}

TEST(OutflowTest, ALossAmongOtherPacketsCostsOneRoundTrip) {
  Path path;
  path.loses = Losing(2 * kPacket);
  EXPECT_EQ(path.Carry(std::string(10 * kPacket, 'x')), 150ms);
}

TEST(OutflowTest, ALossAtTheTailIsFoundByAProbeBeforeTheTimeOut) {
  Path path;
  path.Carry(std::string(kPacket, 'x'));
  path.loses = [lose_ninth = Losing(9 * kPacket), lose_tenth = Losing(10 * kPacket)](const Segment& segment) {
    return lose_ninth(segment) || lose_tenth(segment);
  };
  // The last acknowledgement comes at 100 ms, and the probe two round trips later. Its answer reveals the ninth packet.
  const Duration time = path.Carry(std::string(10 * kPacket, 'x'));
  EXPECT_GE(time, 450ms);
  EXPECT_LE(time, 460ms);
}

TEST(OutflowTest, EachTimeOutIsTwiceAsLongAsTheLast) {
  Path path;
  path.loses = Losing(0, 3);
  // The time-outs of 1, 2 and 4 s end at multiples of 32, 32 and 256 ms.
  EXPECT_EQ(path.Carry("x"), 7168ms + 50ms);
}

TEST(OutflowTest, PaddingTakesFarFewerSegmentsThanPacketsAndNoLonger) {
  Path real;
  Path padded;
  std::string bytes;
  bytes.resize(20'000'000);
  EXPECT_NEAR(ToSeconds(padded.Carry("", bytes.size())), ToSeconds(real.Carry(bytes)), 0.05);
  EXPECT_LT(padded.segments * 30, real.segments);
}

TEST(OutflowTest, BytesArriveOnceAndInOrderWhateverIsLostOrLate) {
  for (uint64_t seed = 0; seed < 200; ++seed) {
    RandomStream random(Hash(seed, 0));
    Path path;
    path.loses = [&, share = 0.3 * random.Fraction()](const Segment& /*segment*/) { return random.Chance(share); };
    path.delay = [&](const Segment& /*segment*/) { return random.Between(1ms, random.Chance(0.02) ? 2000ms : 100ms); };
    std::string sent;
    for (int i = 0; i < 4; ++i) {
      std::string bytes(1 + random.Below(20'000), '\0');
      for (char& byte : bytes) byte = static_cast<char>(random.Bits());
      sent += bytes;
      path.Carry(bytes, random.Below(2) * random.Below(100'000));
    }
    ASSERT_TRUE(path.received == sent) << "seed " << seed;
  }
}

TEST(CubicTest, TheWindowIsBackAtItsPlateauAfterTheTimeThatTheRfcGives) {
  Cubic cubic;
  uint32_t window = cubic.Reduce(1000);
  EXPECT_EQ(window, 700);
  std::map<int, uint32_t> by_second;
  for (Time now; now <= Time(15s); now += 100ms) {
    for (uint32_t left = window; left > 0; --left) window = cubic.Grow(window, 1, 100ms, now);
    by_second[static_cast<int>(ToSeconds(now))] = window;
  }
  // K is the cube root of 300 / 0.4, which is 9.09 s.
  EXPECT_NEAR(by_second[2], 1000 - 0.4 * 6.09 * 6.09 * 6.09, 10);
  EXPECT_NEAR(by_second[8], 1000, 2);
  EXPECT_NEAR(by_second[14], 1000 + 0.4 * 5.91 * 5.91 * 5.91, 10);
}

}  // namespace
}  // namespace manyways
