#include "runtime_sim/network/network.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <numeric>
#include <string>
#include <vector>

#include "base/refusal.h"
#include "runtime_sim/network/sites/hub_labels.h"

namespace manyways {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

constexpr int kSamples = 100'000;

Network NetworkOf(const std::string& fields, const std::string& rest = "") {
  return Network(Scenario(Protocol("p").AddRole<Node>("node").AddRole<Node>("server"),
                          ScenarioSource{.text = "network {" + fields + "} " + rest}));
}

Network FileOf(const std::string& text, const std::string& fields = "", const std::string& rest = "") {
  const std::string path = ::testing::TempDir() + "net";
  std::ofstream(path) << text;
  return NetworkOf("file: '" + path + "' " + fields, rest);
}

std::vector<Duration> Sample(const Network& network, uint32_t from = 0) {
  std::vector<Duration> delays(kSamples);
  for (size_t count = 0; count < delays.size(); ++count) delays[count] = network.Delay(from, 1, count);
  return delays;
}

double MeanSeconds(const std::vector<Duration>& delays) {
  return ToSeconds(std::accumulate(delays.begin(), delays.end(), 0ns)) / kSamples;
}

TEST(NetworkTest, AConstantDelayIsTenMillisecondsUnlessGiven) {
  EXPECT_EQ(NetworkOf("").Delay(0, 1, 1), 10ms);
  EXPECT_EQ(NetworkOf("constant: '3ms'").Delay(0, 0, 1), 3ms);
  EXPECT_EQ(NetworkOf("constant: '3ms'").least_delay(), 3ms);
  EXPECT_EQ(NetworkOf("constant: '0s'").least_delay(), 0s);
}

TEST(NetworkTest, AUniformDelayReachesBothEnds) {
  const Network network = NetworkOf("uniform { min: '100ns' max: '300ns' }");
  const std::vector<Duration> delays = Sample(network);
  EXPECT_EQ(network.least_delay(), 100ns);
  EXPECT_EQ(std::ranges::min(delays), 100ns);
  EXPECT_EQ(std::ranges::max(delays), 300ns);
  EXPECT_NEAR(MeanSeconds(delays), 200e-9, 1e-9);
}

TEST(NetworkTest, AnExponentialDelayIsShiftedAndHasItsTail) {
  const Network network = NetworkOf("exponential { min: '1ms' mean: '2ms' }");
  const std::vector<Duration> delays = Sample(network);
  EXPECT_EQ(network.least_delay(), 1ms);
  EXPECT_GE(std::ranges::min(delays), 1ms);
  EXPECT_NEAR(MeanSeconds(delays), 3e-3, 3e-5);
  const auto beyond_three_means = std::ranges::count_if(delays, [](Duration delay) { return delay > 7ms; });
  EXPECT_NEAR(static_cast<double>(beyond_three_means) / kSamples, 0.0498, 0.003);
}

TEST(NetworkTest, LosesTheGivenShare) {
  const auto share_lost = [](const std::string& loss) {
    return static_cast<double>(std::ranges::count(Sample(NetworkOf("loss: " + loss)), Network::kLost)) / kSamples;
  };
  EXPECT_EQ(share_lost("0"), 0);
  EXPECT_NEAR(share_lost("0.2"), 0.2, 0.005);
  EXPECT_EQ(share_lost("1"), 1);
}

TEST(NetworkTest, AFateDependsOnSeedAndSenderButNotOnWhatWasAskedBefore) {
  const std::string fields = "uniform { min: '1ms' max: '9ms' } loss: 0.1";
  const Network network = NetworkOf(fields);
  const std::vector<Duration> first = Sample(network);
  EXPECT_NE(Sample(network, 2), first);
  EXPECT_NE(Sample(NetworkOf(fields, "seed: 2")), first);
  EXPECT_EQ(Sample(network), first);
}

TEST(NetworkTest, MembersAreDealtToSitesAndPayForAccessAtBothEnds) {
  const Network network = FileOf("0 10\n30 0\n");
  EXPECT_EQ(network.Delay(0, 1, 1), 11ms);
  EXPECT_EQ(network.Delay(5, 2, 1), 31ms);
  EXPECT_EQ(network.Delay(0, 2, 1), 1ms);
  EXPECT_EQ(network.least_delay(), 1ms);
}

TEST(NetworkTest, OnlyTheMatrixIsScaledAndHalved) {
  const Network network = FileOf("0 10\n10 0\n", "unit: 's' round_trip: true access_delay: '2ms'");
  EXPECT_EQ(network.Delay(0, 1, 1), 5004ms);
  EXPECT_EQ(network.least_delay(), 4ms);
}

TEST(NetworkTest, WhatIsWrongWithTheFileIsPassedOn) {
  EXPECT_EQ(FileOf("0 10\n-1 0\n").warnings().size(), 1);
  EXPECT_EQ(RefusalOf([] { NetworkOf("file: 'absent'"); }), "absent: no such file");
}

TEST(NetworkTest, JitterOnlyAddsAndLeavesLossesAsTheyWere) {
  const Network network = NetworkOf("constant: '100ns' jitter: '50ns'");
  EXPECT_EQ(std::ranges::min(Sample(network)), network.least_delay());
  EXPECT_EQ(std::ranges::max(Sample(network)), 150ns);
  const auto same_fate = [](Duration a, Duration b) { return (a == Network::kLost) == (b == Network::kLost); };
  EXPECT_TRUE(
      std::ranges::equal(Sample(NetworkOf("loss: 0.5")), Sample(NetworkOf("loss: 0.5 jitter: '1s'")), same_fate));
}

TEST(NetworkTest, TheLeastDelayCountsOnlySitesThatHaveMembers) {
  const std::string matrix = "site,a,b,c\na,8,5,90\nb,6,7,40\nc,90,30,1\n";
  EXPECT_EQ(FileOf(matrix, "access_delay: '0s'", "nodes: 1").least_delay(), 8ms);
  EXPECT_EQ(FileOf(matrix, "access_delay: '0s'", "nodes: 2").least_delay(), 5ms);
  const Network network = FileOf(matrix);
  EXPECT_EQ(network.least_delay(), 2ms);
  EXPECT_EQ(network.LeastBetween(std::array{0U, 1U, 3U}, std::array{2U}), 41ms);
  EXPECT_EQ(network.LeastBetween(std::array{5U}, std::array{0U, 1U}), 31ms);
}

constexpr const char* kPlaces = "city,lat,lon,population\nA,0,0,10\nB,0,90,0\nC,45,9,30\n";

std::map<uint32_t, double> SharesBySite(const Network& network) {
  std::map<uint32_t, double> shares;
  for (const uint32_t site : network.site_of()) shares[site] += 1.0 / static_cast<double>(network.site_of().size());
  return shares;
}

TEST(PlacementTest, FollowsTheWeightsOnlyWhenAsked) {
  const auto by_weight = SharesBySite(FileOf(kPlaces, "placement: BY_WEIGHT", "nodes: 40000"));
  EXPECT_NEAR(by_weight.at(0), 0.25, 0.01);
  EXPECT_FALSE(by_weight.contains(1));
  EXPECT_NEAR(SharesBySite(FileOf(kPlaces, "placement: RANDOM", "nodes: 40000")).at(1), 1 / 3.0, 0.01);
}

TEST(PlacementTest, ARandomOneFollowsTheSeedAndNotThePopulation) {
  const auto first_sites = [](const std::string& rest) {
    const Network network = FileOf(kPlaces, "placement: RANDOM", rest);
    return std::vector(network.site_of().begin(), network.site_of().begin() + 16);
  };
  EXPECT_EQ(first_sites("nodes: 16"), first_sites("nodes: 99"));
  EXPECT_NE(first_sites("nodes: 16"), first_sites("nodes: 16 seed: 2"));
}

TEST(PlacementTest, NamedSitesAreDealtInTurnAndTheLastEntryCounts) {
  const Network network =
      FileOf(kPlaces, "nodes { role: 'server' sites: ['C', 'B'] } nodes { members: '0,5' sites: 'B' }",
             "nodes: 6 roles { name: 'node' count: 3 } roles { name: 'server' }");
  EXPECT_THAT(network.site_of(), ElementsAre(1, 1, 2, 2, 1, 1));
}

TEST(PlacementTest, OnlyTheLargestPieceIsUsedAndNoOtherMayBeNamed) {
  const std::string pieces = "x y 1\na b 2\nb c 3\n";
  EXPECT_THAT(FileOf(pieces, "", "nodes: 4").site_of(), ElementsAre(2, 3, 4, 2));
  EXPECT_THAT(RefusalOf([&] { FileOf(pieces, "\nnodes { members: '0' sites: 'x' }"); }),
              HasSubstr(R"(scenario:2: network.nodes[0].sites[0]: "x" is cut off from the largest piece)"));
}

TEST(GeneratorTest, AHundredThousandRoutersNeedNoTableOfPairs) {
  const Network network = NetworkOf(
      "transit_stub { transit_domains: 25 transit_routers: 20 stub_domains: 8 stub_routers: 25 } placement: RANDOM",
      "nodes: 1000");
  const SiteMap& map = *network.map();
  ASSERT_EQ(map.sites().size(), 100'500);
  EXPECT_EQ(map.pieces(), 1);
  EXPECT_LT(dynamic_cast<const HubLabels&>(*network.site_delays()).entries(), 50 * map.sites().size());
  const std::vector<Duration> exact = map.DelaysFrom(network.site_of()[0]);
  for (uint32_t member = 0; member < 1000; ++member) {
    ASSERT_FALSE(map.sites()[network.site_of()[member]].transit);
    ASSERT_EQ(network.Delay(0, member, 1), exact[network.site_of()[member]] + 1ms);
  }
}

TEST(GeneratorTest, ASeedOfItsOwnKeepsTheLayoutAcrossRuns) {
  for (const std::string generator : {"transit_stub {", "globe {"}) {
    const auto delays = [&](const std::string& own, const std::string& run) {
      return NetworkOf((generator + own).append("}"), run).map()->DelaysFrom(0);
    };
    EXPECT_NE(delays("", "seed: 1"), delays("", "seed: 2"));
    EXPECT_EQ(delays("seed: 7", "seed: 1"), delays("seed: 7", "seed: 2"));
  }
}

TEST(GeneratorTest, PlacesCoverTheGlobeEvenly) {
  const Network network = NetworkOf("globe { places: 20000 }");
  const auto far_north = [](const Site& site) { return site.place->latitude > 30; };
  EXPECT_NEAR(std::ranges::count_if(network.map()->sites(), far_north), 5000, 200);
  EXPECT_NEAR(ToSeconds(network.map()->MeasureSpread(200'000).median), 0.05, 0.001);
}

TEST(AccessTest, AGroupOverridesTheNetworkWhichOverridesTheFile) {
  const Network network = FileOf(
      R"(graph [ node [ id 0 host_bandwidth_up "1 Gbit" host_bandwidth_down "2 Gbit" ] edge [ source 0 target 0 latency "1 ms" ] ])",
      "upload: '5Mbit' nodes { members: '1' upload: 'unlimited' behind_nat: true }");
  EXPECT_EQ(network.access().Of(0), (Access::Member{.upload = 5'000'000, .download = 2'000'000'000}));
  EXPECT_EQ(network.access().Of(1), (Access::Member{.upload = 0, .download = 2'000'000'000, .behind_nat = true}));
}

TEST(AccessTest, SharesDrawDifferentNodes) {
  const Access access =
      NetworkOf("nat { share: 0.5 } nodes { share: 0.2 upload: '1bit' } nodes { share: 0.3 download: '1bit' }",
                "nodes: 20000")
          .access();
  EXPECT_NEAR(std::ranges::count(access.behind_nat, true), 10'000, 300);
  EXPECT_NEAR(std::ranges::count(access.rates, 1, &Access::Rates::upload), 4000, 300);
  EXPECT_NEAR(std::ranges::count(access.rates, 1, &Access::Rates::download), 6000, 300);
  EXPECT_FALSE(
      std::ranges::any_of(access.rates, [](const auto& member) { return member.upload + member.download == 2; }));
}

TEST(NetworkTest, RefusesSettingsThatCouldHaveNoEffect) {
  const std::map<std::string, std::string> cases = {
      {"upload: '10'", R"(network.upload: "10" is no rate)"},
      {"placement: RANDOM", "network.placement: this network has no sites"},
      {"nodes { members: '0' sites: 'A' }", "network.nodes[0].sites: this network has no sites"},
      {"nodes { upload: '1Mbit' }", "network.nodes[0]: says no role, members or share"},
      {"nodes { role: 'nod' }", R"(no node has the role "nod"; did you mean "node"?)"},
      {"nodes { members: '3-16' }", "there is no member 16"},
      {"nodes { share: 0.7 } nodes { share: 0.7 }", "network.nodes[1]: the shares add up to 1.4"},
      {"sharing: FLOWS", "network.sharing: no link has a rate"},
      {"globe {} sharing: FLOWS link_rate: '1Mbit'",
       "network.link_rate: needs sharing: FLOWS, and a network that is a graph"},
      {"transit_stub { stub_routers: 4000000000 }", "routers; the limit is 1000000"},
      {"model { name: 'mine' }", R"(this binary has no model "mine")"},
  };
  for (const auto& one : cases) EXPECT_THAT(RefusalOf([&] { NetworkOf(one.first); }), HasSubstr(one.second));
}

}  // namespace
}  // namespace manyways
