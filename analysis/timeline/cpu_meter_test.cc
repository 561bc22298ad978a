#include "analysis/timeline/cpu_meter.h"

#include <gtest/gtest.h>

#include <map>
#include <string>

#include "api/random.h"

namespace manyways {
namespace {

constexpr uint32_t kCheap = 1;
constexpr uint32_t kDear = 2;

trace::Header Described() {
  trace::Header header;
  header.add_roles()->set_name("server");
  header.mutable_roles(0)->set_members(1);
  for (const auto& [number, name] : {std::pair(kCheap, "a.Cheap"), {kDear, "a.Dear"}}) {
    header.add_types()->set_name(name);
    header.mutable_types()->rbegin()->set_number(number);
  }
  return header;
}

// A server receives a cheap message for 10 µs, a dear one for 50 µs, and each byte for 20 ns. The mix keeps changing.
std::map<std::string, config::CpuCost::Price> FitReceipts(const trace::Header& header, double& load) {
  CpuMeter meter(header);
  RandomStream random(1);
  Duration busy{};
  for (int interval = 0; interval < 200; ++interval) {
    const double share = random.Fraction();
    const std::string bytes(random.Below(1000), 'x');
    for (int i = 0; i < 100; ++i) {
      TraceEntry event;
      const uint32_t type = random.Chance(share) ? kDear : kCheap;
      event.record = {.kind = TraceRecord::Kind::kMessage, .now = Time(interval * 40ms), .type = type};
      event.payload.Assign(type, bytes);
      if (i == 0) event.cpu_time = busy;
      meter.Take(event);
      busy += (type == kDear ? 50us : 10us) + bytes.size() * 20ns;
    }
  }
  load = meter.MostLoad();
  std::map<std::string, config::CpuCost::Price> prices;
  for (const config::CpuCost& cost : meter.Fit()) prices[cost.type()] = cost.receive();
  return prices;
}

TEST(CpuMeterTest, FindsThePriceOfEachTypeAndOfAByte) {
  double load = 0;
  auto prices = FitReceipts(Described(), load);
  EXPECT_NEAR(prices["a.Cheap"].per_message().nanos(), 10'000, 2000);
  EXPECT_NEAR(prices["a.Dear"].per_message().nanos(), 50'000, 2000);
  EXPECT_NEAR(prices["a.Dear"].per_megabyte().nanos(), 20'000'000, 3'000'000);
  EXPECT_NEAR(prices[""].per_message().nanos(), 40'000, 3000);
  EXPECT_NEAR(load, 0.1, 0.01);
}

TEST(CpuMeterTest, APaddedTypeGetsNoPriceForItsBytes) {
  trace::Header header = Described();
  header.mutable_types(1)->set_is_padded(true);
  double load = 0;
  EXPECT_FALSE(FitReceipts(header, load)["a.Dear"].has_per_megabyte());
}

}  // namespace
}  // namespace manyways
