#include "base/text/quantities.h"

#include <gtest/gtest.h>

#include <random>

namespace manyways {
namespace {

using namespace std::chrono_literals;
using std::chrono::nanoseconds;

TEST(DurationTextTest, ParsesExactly) {
  EXPECT_EQ(ParseDuration("0"), 0ns);
  EXPECT_EQ(ParseDuration("0.5ms"), 500us);
  EXPECT_EQ(ParseDuration("3µs"), 3us);
  EXPECT_EQ(ParseDuration("-1m30s"), -90s);
  EXPECT_EQ(ParseDuration("1.5d2h"), 38h);
  EXPECT_EQ(ParseDuration("1.000000000000000000000000s"), 1s);
  EXPECT_EQ(ParseDuration("3155759999.999999999s"), kLongestDuration - 1ns);
  EXPECT_EQ(ParseDuration("36525d"), kLongestDuration);
}

TEST(DurationTextTest, RefusesAllElse) {
  for (const char* text : {"", "-", "5", "s", ".s", "1m30", "1 s", "1S", "1e3s", "1.2.3s", "--1s", "1m-1s", "1s1m",
                           "1s1s", "0.5ns", "1.00000000000000000000001s", "36525d1ns", "99999999999999999999999d"}) {
    EXPECT_FALSE(ParseDuration(text).has_value()) << text;
  }
}

TEST(DurationTextTest, FormatsShortly) {
  EXPECT_EQ(FormatDuration(0s), "0s");
  EXPECT_EQ(FormatDuration(200ms), "200ms");
  EXPECT_EQ(FormatDuration(1050us), "1.05ms");
  EXPECT_EQ(FormatDuration(-90s), "-1m30s");
  EXPECT_EQ(FormatDuration(25h + 1ns), "1d1h1ns");
  EXPECT_EQ(FormatDuration(nanoseconds::min()), "-106751d23h47m16.854775808s");
}

TEST(DurationTextTest, ParsesWhatItFormats) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 10'000; ++i) {
    const nanoseconds any(static_cast<int64_t>(random()) / 4);
    const nanoseconds duration = any / (int64_t{1} << random() % 62);
    ASSERT_EQ(ParseDuration(FormatDuration(duration)), duration) << FormatDuration(duration);
  }
}

}  // namespace
namespace {

TEST(RateTextTest, ReadsBitsAndBytesAsPeopleWriteThem) {
  EXPECT_EQ(ParseRate("10Mbit"), 10'000'000);
  EXPECT_EQ(ParseRate(" 1.5 Gbps "), 1'500'000'000);
  EXPECT_EQ(ParseRate("100 kbit/s"), 100'000);
  EXPECT_EQ(ParseRate("10mbps"), 10'000'000);
  EXPECT_EQ(ParseRate("2MB/s"), 16'000'000);
  EXPECT_EQ(ParseRate("1 kbytes"), 8000);
  EXPECT_EQ(ParseRate("1 Mibit"), 1 << 20);
  EXPECT_EQ(ParseRate("8 Bit"), 8);
}

TEST(RateTextTest, RefusesWhatItWouldHaveToGuess) {
  for (const char* text : {"", "10", "10M", "Mbit", "-1Mbit", "0bit", "1,5Mbit", "10Mbit/h", "1001Tbit"}) {
    EXPECT_EQ(ParseRate(text), std::nullopt) << text;
  }
}

}  // namespace
namespace {

TEST(SizeTextTest, ReadsDecimalAndBinaryUnits) {
  EXPECT_EQ(ParseSize("500MB"), 500'000'000);
  EXPECT_EQ(ParseSize(" 1.5 GiB "), 3 << 29);
  EXPECT_EQ(ParseSize("64kib"), 64 << 10);
  EXPECT_EQ(ParseSize("2TB"), 2'000'000'000'000);
  EXPECT_EQ(ParseSize("4096B"), 4096);
}

TEST(SizeTextTest, RefusesWhatItWouldHaveToGuess) {
  for (const char* text : {"", "10", "10M", "MB", "-1MB", "1,5GB", "1.2.3GB", "10Mbit", "1GB/s", "99999999TiB"}) {
    EXPECT_EQ(ParseSize(text), std::nullopt) << text;
  }
}

TEST(SizeTextTest, WritesWhatItReads) {
  for (const char* text : {"0B", "1001B", "64KiB", "500MB", "1536MiB", "4GiB", "3TB"}) {
    EXPECT_EQ(FormatSize(*ParseSize(text)), text);
  }
}

TEST(TimeUnitTest, AUnitMayBeASymbolOrAWord) {
  EXPECT_EQ(ParseTimeUnit("Milliseconds"), std::chrono::milliseconds(1));
  EXPECT_EQ(ParseTimeUnit("\u00b5s"), std::chrono::microseconds(1));
  EXPECT_EQ(ParseTimeUnit("days"), std::chrono::hours(24));
  EXPECT_EQ(ParseTimeUnit("mss"), std::nullopt);
}

}  // namespace
}  // namespace manyways
