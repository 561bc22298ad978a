#include "runtime_sim/engine/event_sorter.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <vector>

#include "api/random.h"

namespace manyways {
namespace {

struct Crowd {
  Duration window_length;
  int block_bits;
  uint64_t nodes;     // How many of the block's nodes have events.
  uint64_t instants;  // How many different times these have.
};

void ExpectSorted(EventSorter& sorter, const Crowd& crowd, size_t size, RandomStream& random) {
  Arena arena;
  Pool pool(arena);
  const Time start(crowd.window_length * 5);
  const uint64_t first_node = uint64_t{3} << crowd.block_bits;
  const auto spacing = Duration(crowd.window_length.count() / static_cast<int64_t>(crowd.instants));

  std::array<Bucket, 3> buckets;
  std::vector<Event> expected;
  for (size_t i = 0; i < size; ++i) {
    const auto jitter = Duration(spacing > 1ns ? random.Between(0, 1) : 0);
    expected.push_back({.time = start + spacing * static_cast<int64_t>(random.Below(crowd.instants)) + jitter,
                        .node = static_cast<uint32_t>(first_node + random.Below(crowd.nodes)),
                        .from = static_cast<uint32_t>(random.Below(3)),
                        .count = random.Bits(),
                        .kind = static_cast<Event::Kind>(random.Below(3))});
    random.Pick(buckets).Add(expected.back(), nullptr, pool);
  }
  std::ranges::sort(expected,
                    [](const Event& a, const Event& b) { return a.node != b.node ? a.node < b.node : a < b; });

  const std::array<Bucket*, 3> pointers = {buckets.data(), &buckets[1], &buckets[2]};
  EXPECT_TRUE(std::ranges::equal(sorter.Sort(pointers, start, crowd.block_bits), expected,
                                 [](const Event* sorted, const Event& event) { return sorted->count == event.count; }))
      << size << " events for " << crowd.nodes << " nodes at " << crowd.instants << " instants";
  for (Bucket& bucket : buckets) bucket.Release(pool);
}

TEST(EventSorterTest, OrdersByNodeAndThenAsTheHeapWould) {
  const std::vector<Crowd> crowds = {
      {1ms, 10, 1024, 1'000'000},  // Spread evenly.
      {1ms, 10, 1, 1'000'000},     // One busy node crowds a few keys.
      {1ms, 4, 16, 1},             // A constant delay: nearly all tie.
      {1ns, 1, 2, 1},              // The least window and block.
      {1024ns, 3, 8, 1024},        // A length that is a power of two.
      {1h, 28, 3, 4},              // Node and time overflow the key, so that it ties where the times differ.
  };
  RandomStream random(1);
  for (const Crowd& crowd : crowds) {
    EventSorter sorter(crowd.window_length);
    for (const size_t size : {0, 1, 2, 6, 7, 47, 48, 1023, 1024, 3000, 100, 5})
      ExpectSorted(sorter, crowd, size, random);
  }
}

TEST(EventSorterTest, NoticesOneAlarmAmongMessages) {
  Arena arena;
  Pool pool(arena);
  Bucket bucket;
  EventSorter sorter(1ms);
  for (uint32_t node = 0; node < 20; ++node)
    bucket.Add({.time = Time(), .node = node, .kind = Event::Kind::kMessage}, nullptr, pool);
  sorter.Sort(std::array{&bucket}, Time(), 8);
  EXPECT_FALSE(sorter.may_have_timers());

  bucket.Add({.time = Time(), .kind = Event::Kind::kAlarm}, nullptr, pool);
  sorter.Sort(std::array{&bucket}, Time(), 8);
  EXPECT_TRUE(sorter.may_have_timers());
  bucket.Release(pool);
}

}  // namespace
}  // namespace manyways
