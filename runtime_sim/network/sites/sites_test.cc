#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <numeric>
#include <string>
#include <vector>

#include "api/random.h"
#include "runtime_sim/network/sites/hub_labels.h"
#include "runtime_sim/network/sites/occupied_delays.h"
#include "runtime_sim/network/sites/route.h"
#include "runtime_sim/network/sites/site_map.h"

namespace manyways {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

std::vector<Site> NumberedSites(size_t count) {
  std::vector<Site> sites(count);
  for (size_t i = 0; i < count; ++i) sites[i].id = std::to_string(i);
  return sites;
}

Topology GraphOf(size_t sites, std::vector<Link> links) {
  return {.format = "test", .sites = NumberedSites(sites), .delays = LinkGraph{std::move(links)}};
}

// With loops, repeats, ties, links of no delay, and often several pieces.
std::vector<Link> AwkwardLinks(RandomStream& random, uint32_t sites, bool symmetric) {
  std::vector<Link> links(random.Below(3 * sites));
  for (Link& link : links) {
    const Duration forward = 1ms * random.Between(0, 6);
    link = {static_cast<uint32_t>(random.Below(sites)), static_cast<uint32_t>(random.Below(sites)), forward,
            symmetric ? forward : 1ms * random.Between(0, 6)};
  }
  for (uint32_t site = 0; site < sites; ++site) {
    if (random.Chance(0.8)) links.push_back({site, site, 9ms, 9ms});
  }
  return links;
}

void ExpectTrueLeast(const SiteDelays& delays, uint32_t sites, RandomStream& random) {
  std::array<std::vector<uint32_t>, 2> sets;
  for (std::vector<uint32_t>& set : sets) {
    for (uint64_t left = random.Below(8); left > 0; --left) set.push_back(random.Below(sites));
  }
  Duration least = kUnreachable;
  for (const uint32_t from : sets[0]) {
    for (const uint32_t to : sets[1]) least = std::min(least, delays.Between(from, to));
  }
  EXPECT_EQ(delays.Least(sets[0], sets[1]), least);
}

Place AnyPlace(RandomStream& random) { return {random.Fraction() * 180 - 90, random.Fraction() * 360 - 180}; }

OccupiedDelays TableOf(const Graph& graph) {
  std::vector<uint32_t> all(graph.sites());
  std::iota(all.begin(), all.end(), 0);
  return {graph, all, {"", ""}};
}

TEST(GlobeTest, AgreesWithTheHaversineFormulaAndFindsAPlaceAgain) {
  RandomStream random(1);
  const auto radians = [](double degrees) { return degrees * std::numbers::pi / 180; };
  for (int i = 0; i < 10'000; ++i) {
    const Place a = AnyPlace(random);
    const Place b = AnyPlace(random);
    const double haversine = std::pow(std::sin(radians(a.latitude - b.latitude) / 2), 2) +
                             std::cos(radians(a.latitude)) * std::cos(radians(b.latitude)) *
                                 std::pow(std::sin(radians(a.longitude - b.longitude) / 2), 2);
    ASSERT_NEAR(GreatCircleDelay(DirectionOf(a), DirectionOf(b)).count(),
                2 * std::asin(std::sqrt(haversine)) * 6371 / 200 * 1e6, 1.01);
    ASSERT_NEAR(PlaceOf(DirectionOf(a)).latitude, a.latitude, 1e-9);
    ASSERT_NEAR(PlaceOf(DirectionOf(a)).longitude, a.longitude, 1e-9);
  }
  EXPECT_EQ(GreatCircleDelay(DirectionOf({12, 34}), DirectionOf({12, 34})), 0ns);
  EXPECT_EQ(GreatCircleDelay(DirectionOf({90, 0}), DirectionOf({-90, 0})), 100'075'433ns);
}

TEST(HubLabelsTest, GiveWhatDijkstraGives) {
  for (uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    RandomStream random(seed);
    const auto sites = static_cast<uint32_t>(random.Between(1, 60));
    const Graph graph(sites, AwkwardLinks(random, sites, seed % 2 == 0));
    const OccupiedDelays table = TableOf(graph);
    const HubLabels labels(graph);
    for (uint32_t from = 0; from < sites; ++from) {
      for (uint32_t to = 0; to < sites; ++to) ASSERT_EQ(labels.Between(from, to), table.Between(from, to));
      ExpectTrueLeast(labels, sites, random);
    }
  }
}

TEST(HubLabelsTest, StayShortOnALongRingAndHaveALimit) {
  constexpr uint32_t kSites = 20'000;
  std::vector<Link> links(kSites);
  for (uint32_t site = 0; site < kSites; ++site) links[site] = {site, (site + 1) % kSites, 1ms, 1ms};
  const Graph ring(kSites, links);
  const HubLabels labels(ring);
  EXPECT_EQ(labels.Between(5, 12'005), 8s);
  EXPECT_LT(labels.entries(), 20 * kSites);
  EXPECT_THROW(HubLabels(ring, kSites), std::length_error);
}

TEST(SiteMapTest, AGraphWithoutHubsGetsATableOfTheSitesInUse) {
  constexpr uint32_t kSites = 3'000;
  RandomStream random(1);
  LinkGraph graph;
  for (uint32_t link = 3; link < 3 * kSites; ++link) {
    const Duration delay = 1ms * random.Between(1, 20);
    graph.links.push_back({link / 3, static_cast<uint32_t>(random.Below(link / 3)), delay, 2 * delay});
  }
  const SiteMap map({.format = "test", .sites = NumberedSites(kSites), .delays = graph}, "f");
  const std::vector<uint32_t> used = {2'900, 7, 2'900, 1'234};
  const std::unique_ptr<SiteDelays> delays = map.Index({.sites = used, .limits_work = true});
  EXPECT_NE(dynamic_cast<const OccupiedDelays*>(delays.get()), nullptr);
  for (const uint32_t from : used) {
    for (const uint32_t to : used) EXPECT_EQ(delays->Between(from, to), map.DelaysFrom(from)[to]);
  }
}

TEST(RouteTest, IsAChainOfLinksAsLongAsTheShortestPath) {
  for (uint64_t seed = 0; seed < 100; ++seed) {
    RandomStream random(seed);
    const std::vector<Link> links = AwkwardLinks(random, 20, false);
    const Graph graph(20, links);
    const OccupiedDelays table = TableOf(graph);
    for (uint32_t to = 1; to < 20; ++to) {
      if (table.Between(0, to) == kUnreachable) continue;
      uint32_t here = 0;
      Duration length{};
      for (const uint32_t channel : Route(graph, table, 0, to)) {
        const Link& link = links[channel / 2];
        const bool forward = channel % 2 == 0;
        ASSERT_EQ(std::exchange(here, forward ? link.to : link.from), forward ? link.from : link.to);
        length += forward ? link.forward : link.backward;
      }
      EXPECT_EQ(here, to);
      EXPECT_EQ(length, table.Between(0, to));
    }
  }
}

TEST(GeometricDelaysTest, FindTheTrueLeastBetweenTwoSets) {
  RandomStream random(3);
  std::vector<Site> sites = NumberedSites(300);
  Coordinates coordinates;
  for (Site& site : sites) {
    site.place = AnyPlace(random);
    coordinates.points.push_back({{random.Fraction() * 1e8, random.Fraction() * 1e8}, random.Fraction() * 1e7});
  }
  const SiteMap globe({.format = "test", .sites = sites, .delays = GreatCircles{}}, "globe");
  const SiteMap plane({.format = "test", .sites = sites, .delays = coordinates}, "plane");
  for (const auto& delays : {globe.Index(), plane.Index()}) {
    for (int i = 0; i < 500; ++i) ExpectTrueLeast(*delays, 300, random);
  }
}

TEST(SiteMapTest, KeepsToTheLargestPieceAndSaysSo) {
  const SiteMap map(GraphOf(6, {{0, 1, 1us, 1us}, {2, 3, 2ms, 2ms}, {3, 4, 5ms, 7ms}}), "g");
  EXPECT_EQ(map.pieces(), 3);
  EXPECT_THAT(map.largest_piece(), ElementsAre(2, 3, 4));
  EXPECT_THAT(map.topology().warnings,
              ElementsAre("g: the graph is in 3 pieces; only the largest is used, with 3 of 6 sites"));
  const SiteMap::Spread spread = map.MeasureSpread(100);
  EXPECT_EQ(spread.least, 2ms);
  EXPECT_EQ(spread.median, 6ms);  // Of 2, 2, 5, 7, 7 and 9.
  EXPECT_EQ(spread.greatest, 9ms);
  EXPECT_FALSE(spread.sampled);
}

TEST(SiteMapTest, FindsASiteByLabelAndThenById) {
  Topology topology = GraphOf(4, {});
  topology.sites[0].label = "3";
  topology.sites[1].label = topology.sites[2].label = "Oslo";
  const SiteMap map(topology, "g");
  EXPECT_EQ(map.Find("3"), 0);
  EXPECT_EQ(map.Find("2"), 2);
  EXPECT_THAT([&] { map.Find("Oslo"); }, ThrowsMessage<std::invalid_argument>(HasSubstr(R"(such as "1" or "2")")));
  EXPECT_THAT([&] { map.Find("Olso"); }, ThrowsMessage<std::invalid_argument>(HasSubstr(R"(did you mean "Oslo"?)")));
}

TEST(SiteMapTest, DoubtsTheUnitOfAWideNetworkWithTinyDelays) {
  const auto warnings = [](uint32_t sites, Duration delay, bool need_unit) {
    std::vector<Link> star(sites - 1);
    for (uint32_t site = 1; site < sites; ++site) star[site - 1] = {0, site, delay, delay};
    Topology topology = GraphOf(sites, star);
    topology.delays_need_unit = need_unit;
    return SiteMap(topology, "g").topology().warnings;
  };
  EXPECT_THAT(warnings(99, 400us, true), ElementsAre(HasSubstr("network.unit")));
  EXPECT_THAT(warnings(99, 600us, true), ElementsAre());
  EXPECT_THAT(warnings(20, 400us, true), ElementsAre());
  EXPECT_THAT(warnings(99, 400us, false), ElementsAre());
}

}  // namespace
}  // namespace manyways
