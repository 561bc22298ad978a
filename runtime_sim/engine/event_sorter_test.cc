#include "runtime_sim/engine/event_sorter.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <vector>

#include "api/random.h"

namespace manyways {
namespace {

struct Shape {
  int block_bits;
  Duration window;
  Duration spread;  // Of the events' times.
};

class EventSorterTest : public testing::TestWithParam<Shape> {
 protected:
  ~EventSorterTest() override { Release(); }

  void Release() {
    for (Bucket& bucket : buckets_) bucket.Release(pool_);
  }

  Arena arena_;
  Pool pool_{arena_};
  std::array<Bucket, 2> buckets_;
};

TEST_P(EventSorterTest, OrdersByNodeAndThenAsTheNodeRunsThem) {
  const auto [block_bits, window, spread] = GetParam();
  const Time start(7 * window);
  RandomStream random(1);
  EventSorter sorter(window);
  for (const size_t size : {1, 6, 7, 47, 48, 1023, 1024, 5000, 20}) {
    std::vector<Event> expected;
    for (size_t i = 0; i < size; ++i) {
      expected.push_back({.time = start + random.Between(0ns, spread - 1ns),
                          .node = static_cast<uint32_t>(3 << block_bits | random.Below(1 << block_bits)),
                          .from = static_cast<uint32_t>(random.Below(3)),
                          .count = i,
                          .kind = size == 48 && i == 0 ? Event::Kind::kAlarm : Event::Kind::kMessage,
                          .delivery = Delivery::kPlain});
      random.Pick(buckets_).Add(expected.back(), nullptr, pool_);
    }
    std::ranges::sort(expected,
                      [](const Event& a, const Event& b) { return a.node != b.node ? a.node < b.node : a < b; });

    const std::span<const Event* const> sorted =
        sorter.Sort(std::array{&buckets_.front(), &buckets_.back()}, start, block_bits);

    EXPECT_TRUE(
        std::ranges::equal(sorted, expected, [](const Event* a, const Event& b) { return a->count == b.count; }))
        << size << " events";
    if (size > EventSorter::kFewEvents) {
      EXPECT_EQ(sorter.may_have_timers(), size == 48);
    }
    Release();
  }
}

INSTANTIATE_TEST_SUITE_P(Shapes, EventSorterTest,
                         testing::Values(Shape{9, 1ms, 1ms}, Shape{1, 1ms, 1ns}, Shape{4, 1ns, 1ns},
                                         Shape{22, 1ms, 1ms}, Shape{24, 1000h, 1000h}));

}  // namespace
}  // namespace manyways
