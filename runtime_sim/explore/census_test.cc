#include "runtime_sim/explore/census.h"

#include <gtest/gtest.h>

#include <memory>

namespace manyways::explore {
namespace {

TEST(CensusTest, WhatIsFrequentOnlyUnderFaultsStaysRare) {
  constexpr uint64_t kHeartbeat = 1;
  constexpr uint64_t kElection = 2;
  constexpr uint64_t kRecovery = 3;
  const auto run = std::make_unique_for_overwrite<Feedback>();
  run->signatures.Add({.signature = kHeartbeat, .count = 5000, .at_rest = 1000, .role = 0});
  run->signatures.Add({.signature = kElection, .count = 5000, .at_rest = 0, .role = 1});
  run->signatures.Add({.signature = kRecovery, .count = 2, .at_rest = 0, .role = 1});
  Census census;
  census.Add(*run);
  EXPECT_LE(census.Rarity(kHeartbeat), 1);
  EXPECT_GT(census.Rarity(kElection), 1);
  EXPECT_GT(census.Rarity(kRecovery), census.Rarity(kElection));
  EXPECT_EQ(census.Variety(0), 1);
  EXPECT_EQ(census.Variety(1), 2);
}

}  // namespace
}  // namespace manyways::explore
