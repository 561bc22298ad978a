#include "api/address.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

namespace manyways {
namespace {

using ::testing::PrintToString;

TEST(AddressTest, KindsAreDistinctAndPrintable) {
  EXPECT_EQ(PrintToString(Address()), "nobody");
  EXPECT_EQ(PrintToString(Address::Member(0)), "#0");
  EXPECT_EQ(PrintToString(Address::Ipv4(0xc0000201, 6881)), "192.0.2.1:6881");
  EXPECT_EQ(PrintToString(Endpoint{.ip = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1}, .port = 9}), "[::1]:9");
  EXPECT_FALSE(Address());
  EXPECT_TRUE(Address::Member(0));
}

TEST(AddressTest, ARangeHoldsOnlyItsOwnMembers) {
  const MemberRange range(5, 2);
  EXPECT_FALSE(range.contains(Address::Member(4)));
  EXPECT_TRUE(range.contains(Address::Member(6)));
  EXPECT_FALSE(range.contains(Address::Member(7)));
  EXPECT_FALSE(range.contains(Address::Ipv4(0, 5)));
  EXPECT_FALSE(range.contains(Address::FromBits(Address::Member(5).bits() | uint64_t{1} << 40)));
}

TEST(AddressTest, ARangeWorksWithTheStandardAlgorithms) {
  const MemberRange range(5, 3);
  EXPECT_EQ(std::vector(range.begin(), range.end()),
            (std::vector{Address::Member(5), Address::Member(6), Address::Member(7)}));
  EXPECT_EQ(std::ranges::count_if(range, [](Address node) { return node.member() % 2 == 1; }), 2);
  EXPECT_EQ(*std::ranges::max_element(MemberRange(5, 3)), Address::Member(7));
}

}  // namespace
}  // namespace manyways
