#include "tools/command/compare/estimate.h"

#include <gtest/gtest.h>

#include <vector>

namespace manyways {
namespace {

TEST(EstimateTest, AMeanHasStudentsInterval) {
  // The standard error is sqrt(0.5), and tables give t = 2.7764 for four degrees of freedom.
  const Estimate estimate = EstimateMean(std::vector<double>{1, 2, 3, 4, 5});
  EXPECT_EQ(estimate.mean, 3);
  EXPECT_NEAR(estimate.interval->low, 1.0368, 1e-4);
  EXPECT_NEAR(estimate.interval->high, 4.9632, 1e-4);
}

TEST(EstimateTest, EqualValuesHaveNoSpreadAndOneHasNoInterval) {
  const Estimate same = EstimateMean(std::vector(10, 0.1));
  EXPECT_EQ(same.interval->low, 0.1);
  EXPECT_EQ(same.interval->high, 0.1);
  EXPECT_FALSE(EstimateMean(std::vector{7.0}).interval);
}

TEST(EstimateTest, TenSuccessesDoNotMakeAShareCertain) {
  const Estimate all = EstimateShare(std::vector(10, 1.0));
  EXPECT_NEAR(all.interval->low, 0.7225, 1e-4);
  EXPECT_EQ(all.interval->high, 1);
  const Estimate half = EstimateShare(std::vector<double>{1, 0, 1, 0, 1, 0, 1, 0, 1, 0});
  EXPECT_NEAR(half.interval->low, 0.2366, 1e-4);
  EXPECT_NEAR(half.interval->high, 0.7634, 1e-4);
}

}  // namespace
}  // namespace manyways
