// The parts of the network that have state: fair shares and NAT tables.

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <vector>

#include "api/random.h"
#include "runtime_sim/network/fair_share.h"
#include "runtime_sim/network/nat_table.h"

namespace manyways {
namespace {

constexpr uint32_t kPlenty = 1'000'000;

TEST(FairShareTest, FlowsOnOneLinkGetEqualShares) {
  FairShare share({9000});
  const std::vector flows = {share.Start({}, 750, {0}), share.Start({}, 750, {0}), share.Start({}, 750, {0})};
  for (const FairShare::FlowId flow : flows) EXPECT_EQ(share.RateOf(flow), 3000);
  EXPECT_EQ(share.NextEnd(), Time(2s));
}

TEST(FairShareTest, OnAChainWhatOneLinkHoldsBackGoesToTheOthers) {
  FairShare share({1000, 600, 2000});
  const auto through = share.Start({}, kPlenty, {0, 1, 2});
  const auto first = share.Start({}, kPlenty, {0});
  const auto second = share.Start({}, kPlenty, {1});
  const auto third = share.Start({}, kPlenty, {2});
  const auto third_too = share.Start({}, kPlenty, {2});
  EXPECT_EQ(share.RateOf(through), 300);
  EXPECT_EQ(share.RateOf(first), 700);
  EXPECT_EQ(share.RateOf(second), 300);
  EXPECT_EQ(share.RateOf(third), 850);
  EXPECT_EQ(share.RateOf(third_too), 850);
}

TEST(FairShareTest, AFlowThatEndsMidwayLeavesItsShareToTheRest) {
  FairShare share({8000});
  const auto longer = share.Start({}, 3000, {0});
  const auto shorter = share.Start(Time(1s), 500, {0});
  // 1,000 bytes alone, 500 beside the other, and the last 1,500 alone.
  EXPECT_EQ(share.NextEnd(), Time(2s));
  EXPECT_EQ(share.EndNext(), shorter);
  EXPECT_EQ(share.RateOf(longer), 8000);
  EXPECT_EQ(share.NextEnd(), Time(3500ms));
  EXPECT_EQ(share.EndNext(), longer);
  EXPECT_EQ(share.NextEnd(), Time::max());
}

TEST(FairShareTest, APathWithNoLimitTakesANanosecond) {
  FairShare share({0});
  share.Start(Time(5ns), kPlenty, {0});
  EXPECT_EQ(share.NextEnd(), Time(6ns));
}

// Rates are max-min fair exactly if no channel is overfull, and each flow has a full one on which none is faster.
TEST(FairShareTest, EveryFlowHasABottleneckAfterAnyChanges) {
  constexpr uint64_t kRounding = 100;
  RandomStream random(1);
  std::vector<uint64_t> capacities(12);
  for (uint64_t& capacity : capacities) capacity = random.Between(1'000'000, 9'000'000);
  FairShare share(capacities);
  std::map<FairShare::FlowId, std::vector<uint32_t>> paths;
  Time now;
  for (int change = 0; change < 3000; ++change) {
    if (random.Below(20) < paths.size()) {
      now = share.NextEnd();
      paths.erase(share.EndNext());
    } else {
      const auto first = static_cast<uint32_t>(random.Below(6));
      const std::vector path = {first, static_cast<uint32_t>(random.Between(first + 1, 11))};
      now = std::min(now + random.Between(0us, 100us), share.NextEnd());
      paths[share.Start(now, random.Below(2000), path)] = path;
    }
    std::vector<uint64_t> used(capacities.size());
    std::vector<uint64_t> fastest(capacities.size());
    for (const auto& [flow, path] : paths) {
      for (const uint32_t channel : path) {
        ASSERT_LE(used[channel] += share.RateOf(flow), capacities[channel]);
        fastest[channel] = std::max(fastest[channel], share.RateOf(flow));
      }
    }
    for (const auto& flow : paths) {
      ASSERT_TRUE(std::ranges::any_of(flow.second, [&](uint32_t channel) {
        return used[channel] + kRounding > capacities[channel] &&
               share.RateOf(flow.first) + kRounding > fastest[channel];
      }));
    }
  }
}

TEST(NatTableTest, AgreesWithAMapAndForgetsClosedHoles) {
  RandomStream random(1);
  NatTable table;
  std::map<uint32_t, Time> until;
  for (Time now; now < Time(20us); now += 1ns) {
    const auto opened = static_cast<uint32_t>(random.Below(500));
    table.Open(opened, now, until[opened] = now + 50ns);
    const auto asked = static_cast<uint32_t>(random.Below(500));
    ASSERT_EQ(table.IsOpen(asked, now), until.contains(asked) && until[asked] >= now);
    ASSERT_LE(table.capacity(), 120);
  }
}

TEST(NatTableTest, AgreesWithAMapAtTheLimitsOfItsList) {
  struct Load {
    uint32_t peers;
    uint32_t stride;  // Between the peers' numbers.
    Duration gap;
    Duration timeout;
    Duration jitter = 0s;
  };
  for (const Load& load : {Load{300, 1, 1s, 2min}, Load{300, 1 << 14, 1s, 2min}, Load{300, 1 << 18, 1s, 2min},
                           Load{5000, 1, 50ms, 2min}, Load{300, 1, 1s, 250s}, Load{300, 1, 1s, 270s},
                           Load{300, 1, 1s, 1h}, Load{3, 1, 200s, 2min}, Load{300, 1, 1s, 2min, 1min}}) {
    RandomStream random(load.peers);
    const auto any_peer = [&] { return static_cast<uint32_t>(random.Below(load.peers)) * load.stride; };
    NatTable table;
    std::map<uint32_t, Time> until;
    Time now;
    for (int step = 0; step < 10'000; ++step) {
      now += random.Below(3) * load.gap / 2 + random.Below(2) * 1ns;
      const uint32_t opened = any_peer();
      table.Open(opened, now, until[opened] = now + load.timeout + random.Below(2) * load.jitter);
      table.Tidy(now += random.Below(2) * load.gap);
      const uint32_t asked = any_peer();
      ASSERT_EQ(table.IsOpen(asked, now), until.contains(asked) && until[asked] >= now) << step;
      if (!until.contains(asked) || until[asked] < now) continue;
      ASSERT_TRUE(table.IsOpen(asked, until[asked]));
      ASSERT_FALSE(table.IsOpen(asked, until[asked] + 1ns));
    }
  }
}

TEST(NatTableTest, ShrinksAtANodeThatNoLongerSends) {
  NatTable table;
  for (uint32_t peer = 0; peer < 500; ++peer) table.Open(peer, Time(), Time(2min));
  table.Tidy(Time(3min));
  EXPECT_LT(table.capacity(), 10);
}

TEST(NatTableTest, ClosingAllHolesKeepsOutOnlyBehindNat) {
  NatTable table;
  NatTable none = NatTable::None();
  table.Open(1, Time(), Time(1s));
  table.CloseAll();
  none.CloseAll();
  EXPECT_FALSE(table.IsOpen(1, Time()));
  EXPECT_TRUE(none.IsOpen(1, Time()));
}

TEST(NatTableTest, ShrinksAfterABurst) {
  NatTable table;
  for (uint32_t peer = 0; peer < 1000; ++peer) table.Open(peer, Time(), Time(1s));
  table.Open(0, Time(2s), Time(3s));
  EXPECT_LT(table.capacity(), 10);
}

}  // namespace
}  // namespace manyways
