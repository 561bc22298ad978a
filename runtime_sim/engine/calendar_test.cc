// An event's way through the queue: its window, its bucket, and its place in the order. Each step is held against the
// naive way to do it.

#include "runtime_sim/engine/calendar.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "api/random.h"

namespace manyways {
namespace {

// Small numbers are as likely as large ones.
int64_t OfAnyMagnitude(RandomStream& random, int most_bits) {
  return random.Between(0, (int64_t{1} << random.Between(0, most_bits)) - 1);
}

TEST(WindowsTest, AgreesWithDivision) {
  RandomStream random(1);
  for (int i = 0; i < 100'000; ++i) {
    const Duration length(1 + OfAnyMagnitude(random, 42));
    const Duration any = length + Duration(OfAnyMagnitude(random, 62));
    const Duration edge = any - any % length;
    const Windows windows(length);
    for (const Duration time : {any, edge, edge - 1ns, Duration::max()}) {
      ASSERT_EQ(windows.Of(Time(time)), time / length) << time.count() << " / " << length.count();
    }
    ASSERT_EQ(windows.StartOf(any / length), Time(edge));
  }
}

TEST(WindowsTest, WithNoLeastDelayEachInstantIsAWindow) { EXPECT_EQ(Windows(0ns).Of(Time(17ns)), 17); }

// A calendar beside a map that holds the same events.
class CalendarTest : public ::testing::TestWithParam<int> {
 protected:
  static constexpr uint32_t kNodes = 100;

  static std::string PayloadOf(const Event& event) {
    std::string payload(internal::PaddedSize(event.size), static_cast<char>(event.count));
    return payload;
  }

  void Add(uint64_t window) {
    const Event event{.time = windows_.StartOf(window),
                      .node = static_cast<uint32_t>(random_.Below(kNodes)),
                      .count = added_++,
                      .size = static_cast<uint16_t>(random_.Below(random_.Chance(0.1) ? kMaxDatagramBytes + 1 : 20))};
    calendar_.Add(event, PayloadOf(event).data());
    model_[window].insert(event.count);
  }

  std::multiset<uint64_t> Take(uint64_t window) {
    std::multiset<uint64_t> taken;
    calendar_.AdvanceTo(window);
    for (uint32_t block = 0; block < blocks_.count; ++block) {
      calendar_.CurrentBucket(block).ForEach([&](const Event& event) {
        EXPECT_EQ(event.node >> blocks_.bits, block);
        EXPECT_EQ(std::string_view(event.body(), internal::PaddedSize(event.size)), PayloadOf(event));
        taken.insert(event.count);
      });
      calendar_.CurrentBucket(block).Release(pool_);
    }
    calendar_.CloseWindow();
    return taken;
  }

  RandomStream random_{static_cast<uint64_t>(GetParam())};
  Arena arena_;
  Pool pool_{arena_};
  Windows windows_{1ns};
  Blocks blocks_{kNodes, 4};
  Calendar calendar_{windows_, blocks_, pool_};
  std::map<uint64_t, std::multiset<uint64_t>> model_;
  uint64_t added_ = 0;
};

TEST_P(CalendarTest, GivesBackEachEventInItsWindowAndBlock) {
  constexpr uint64_t kEvents = 5000;
  Add(0);
  Add(uint64_t{1} << GetParam());
  for (uint64_t next = 0; !model_.empty();) {
    const uint64_t earliest = model_.begin()->first;
    ASSERT_EQ(calendar_.Earliest(), earliest);

    // Another thread's calendar may have an event sooner, and then this one opens a window that it has nothing for.
    const uint64_t window = random_.Chance(0.3) ? next + random_.Below(earliest - next + 1) : earliest;
    ASSERT_EQ(Take(window), model_[window]) << "window " << window;
    model_.erase(window);
    next = window + 1;

    for (int i = 0; i < 3 && added_ < kEvents; ++i) Add(next + OfAnyMagnitude(random_, GetParam()));
    if (random_.Chance(0.01)) {
      blocks_ = Blocks(kNodes, static_cast<int>(random_.Between(1, 8)));
      calendar_.Regroup(blocks_);
    }
  }
  EXPECT_EQ(calendar_.Earliest(), Calendar::kNever);
}

// Events lie up to 2^n windows ahead: from crowded near buckets to the last far level.
INSTANTIATE_TEST_SUITE_P(Reach, CalendarTest, ::testing::Values(2, 10, 11, 21, 35, 45, 61));

}  // namespace
}  // namespace manyways
