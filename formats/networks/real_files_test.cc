// Files as people export them: what they state about their delays, their shapes, and other programs' formats.

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <initializer_list>
#include <random>
#include <string>
#include <utility>

#include "base/refusal.h"
#include "formats/networks/network_file.h"
#include "formats/networks/topology_check.h"

namespace manyways {
namespace {

using namespace std::chrono_literals;
using std::chrono::nanoseconds;
using ::testing::Contains;
using ::testing::HasSubstr;

// Returns the delay of the matrix's entry or of the first link in ms, or else the error.
std::string Delay(const std::string& text, std::string_view from, std::string_view to,
                  const ReadOptions& options = {}) {
  Topology topology;
  if (std::string refusal = RefusalOf([&] { topology = ParseNetwork(text, "f", options); }); refusal != "accepted")
    return refusal;
  const auto find = [&](std::string_view name) -> size_t {
    return std::ranges::find(topology.sites, name, &Site::name) - topology.sites.begin();
  };
  const size_t sites = topology.sites.size();
  if (std::max(find(from), find(to)) == sites) return "no such site";
  const auto shown = [](nanoseconds delay) { return fmt::format("{}", static_cast<double>(delay.count()) / 1e6); };
  if (const auto* table = std::get_if<DelayTable>(&topology.delays))
    return shown(table->one_way[find(from) * sites + find(to)]);
  for (const Link& link : std::get<LinkGraph>(topology.delays).links) {
    if (link.from == find(from) && link.to == find(to)) return shown(link.forward);
  }
  return "no such link";
}

using Cases = std::initializer_list<std::pair<std::string, std::string>>;

std::string Matrix(const std::string& corner) { return corner + ",a,b,c\na,0,800,600\nb,800,0,400\nc,600,400,0\n"; }

TEST(StatedDelaysTest, ACornerOrAColumnsNameDecides) {
  for (const auto& [name, ms] : Cases{{"latency (us)", "0.8"},
                                      {"RTT (ms)", "400"},
                                      {"avg_rtt_us", "0.4"},
                                      {"meanRttUs", "0.4"},
                                      {"LATENCY [US]", "0.8"},
                                      {"Round-trip time / ms", "400"},
                                      {"delay in \u00b5s", "0.8"},
                                      {"one_way_delay_ns", "0.0008"},
                                      {"ping", "400"},
                                      {"rtt_min", "400"},
                                      {"latencyus", "0.8"},
                                      {"microseconds", "0.8"},
                                      {"half_rtt", "800"},
                                      {"delays", "800"},
                                      {"delay_s", "800000"}}) {
    EXPECT_EQ(Delay(Matrix(name), "a", "b"), ms) << name;
    EXPECT_EQ(Delay("from,to," + name + "\na,b,800\nb,c,400", "a", "b"), ms) << name;
    EXPECT_EQ(Delay("# from,to," + name + "\na,b,800\nb,c,400", "a", "b"), ms) << name;
  }
}

TEST(StatedDelaysTest, ATitleOrACommentDecides) {
  for (const auto& [title, ms] : Cases{{"One-way delay in microseconds", "0.8"},
                                       {"Round-trip times in ms", "400"},
                                       {"RTTs (us)", "0.4"},
                                       {"Unit: us", "0.8"},
                                       {"Latency in units of 10 us", "8"},
                                       {"One way (half of the RTT)", "800"},
                                       {"Latency in US regions", "800"},
                                       {"Latency in us-east", "800"},
                                       {"Sent every 10 seconds", "800"},
                                       {"Bob's second survey", "800"},
                                       {"Links of 1 Gbit/s", "800"},
                                       {"Timestamps in seconds and delays in us", "0.8"}}) {
    for (const std::string& above : {title + "\n", "# " + title + "\n"}) {
      EXPECT_EQ(Delay(above + Matrix(""), "a", "b"), ms) << above;
      EXPECT_EQ(Delay(above + "0 800\n800 0", "0", "1"), ms) << above;
      EXPECT_EQ(Delay(above + "from,to,delay\na,b,800\nb,c,400", "a", "b"), ms) << above;
    }
  }
}

TEST(StatedDelaysTest, ATitleOfPingsGetsAWarning) {
  EXPECT_EQ(Delay("Pings\n" + Matrix(""), "a", "b"), "800");
  EXPECT_THAT(ParseNetwork("Pings\n" + Matrix(""), "f", {}).warnings,
              Contains(HasSubstr("f:1: a ping is a round trip")));
}

TEST(StatedDelaysTest, LabelsStateNothing) { EXPECT_EQ(Delay("us,eu,ms\n0,8,6\n8,0,4\n6,4,0", "us", "eu"), "8"); }

TEST(StatedDelaysTest, CellsMayHaveTheirOwnUnits) {
  for (const char* text :
       {",a,b\na,0ms,68.1ms\nb,68100 us,0ms", "a;0;68,1 ms\nb;0,0681s;0", "from,to,delay,unit\na,b,68100,us"}) {
    EXPECT_EQ(Delay(text, "a", "b"), "68.1") << text;
  }
  EXPECT_EQ(Delay("a b 800\nb c 2ms", "a", "b", {.unit = 1us}), "0.8");
}

TEST(StatedDelaysTest, AnOptionMayAgreeButNotContradict) {
  EXPECT_EQ(Delay(Matrix("rtt_us"), "a", "b", {.unit = 1us, .round_trip = true}), "0.4");
  EXPECT_THAT(Delay(Matrix("rtt_us"), "a", "b", {.unit = 1ms}),
              HasSubstr("f:1: the file has delays in us, which contradicts the ms"));
  EXPECT_THAT(Delay(",a,b\na,0,5ms\nb,5ms,0", "a", "b", {.unit = 1s}),
              HasSubstr("f:2: the file has delays in ms, which contradicts"));
  EXPECT_THAT(Delay(Matrix("rtt"), "a", "b", {.round_trip = false}),
              HasSubstr("f:1: the file has round trips, which contradicts"));
  EXPECT_THAT(Delay(Matrix("one way"), "a", "b", {.round_trip = true}),
              HasSubstr("f:1: the file has one-way delays, which contradicts"));
}

TEST(StatedDelaysTest, TwoStatementsThatDifferAreBothNamedUntilAnOptionChooses) {
  const std::string text = "Delays in ms\n" + Matrix("us");
  EXPECT_THAT(Delay(text, "a", "b"), HasSubstr("f:2: the file speaks of ms and of us"));
  EXPECT_EQ(Delay(text, "a", "b", {.unit = 1us}), "0.8");
  EXPECT_EQ(Delay(text, "a", "b", {.unit = 1ms}), "800");
  EXPECT_THAT(Delay("RTT survey\n" + Matrix("one_way"), "a", "b"), HasSubstr("of round trips and of one-way delays"));
}

TEST(ColumnsTest, TheBestNamedColumnHoldsTheDelays) {
  for (const char* text :
       {"source,target,avg_rtt_ms,weight\na,b,36,1",
        "src_region,dst_region,rtt_min,rtt_avg,rtt_max,rtt_stddev\na,b,2,36,90,4",
        "from,to,datetime,latency\na,b,2025-03-04 10:00:05,18", "datetime,from,to,latency\n2025-03-04 10:00:05,a,b,18",
        "# from to bandwidth delay_us\na b 1Gbit 18000", "# Columns: from, to, hops, delay\na b 7 18",
        "from,to,time\na,b,18", "client,server,time,rtt\na,b,1,36", "from,to,server,delay\na,b,c,18",
        "graph [ node [ id a ] node [ id b ] edge [ source a target b weight 1 max_rtt 90 avg_rtt 36 ] ]"}) {
    EXPECT_EQ(Delay(text, "a", "b"), "18") << text;
  }
  EXPECT_THAT(Delay("from,to,took_ms,weight\na,b,1,2", "a", "b"),
              HasSubstr(R"("took_ms" or "weight" may hold the delays)"));
  EXPECT_THAT(Delay("from,to,rtt_min,rtt_max\na,b,1,2", "a", "b"),
              HasSubstr(R"("rtt_min" and "rtt_max" mean the same)"));
}

TEST(ColumnsTest, TheUserMayNameOrNumberThem) {
  const std::string text = "Probes\nasker,answerer,hops,took_us\na,b,7,18\nb,c,12,96";
  EXPECT_EQ(Delay(text, "a", "b", {.columns = "Asker, answerer,took_us"}), "0.018");
  EXPECT_EQ(Delay(text, "b", "a", {.columns = "2,1,3"}), "7");
  EXPECT_EQ(Delay("a b 7 18 x\nb c 12 96 y", "a", "b", {.columns = "1,2,4"}), "18");
  EXPECT_THAT(Delay(text, "a", "b", {.columns = "asker,answerer,tok"}), HasSubstr("f:2: the three columns"));
  EXPECT_THAT(Delay(text, "a", "b", {.columns = "asker,asker,hops"}), HasSubstr("f:2: the three columns"));
  EXPECT_THAT(Delay("a 1 b c", "a", "1", {.columns = "1,2,4"}), HasSubstr("f:1: the three columns"));
  EXPECT_THAT(Delay(text, "a", "b", {.columns = "asker,answerer"}), HasSubstr("needs three columns"));
}

TEST(ColumnsTest, AFormatSettlesTwoReadings) {
  const std::string text = "0 1 5\n1 2 7\n0 2 9";
  EXPECT_EQ(Delay(text, "0", "1", {.format = FormatNamed("Edge list")}), "5");
  EXPECT_EQ(Delay(text, "0", "1", {.format = FormatNamed("matrix")}), "1");
  EXPECT_EQ(
      ParseNetwork("Oslo,59.9,10.7\nRome,41.9,12.5", "f", {.format = FormatNamed("places")}).sites[1].place->latitude,
      41.9);
  EXPECT_THROW(FormatNamed("csv"), std::invalid_argument);
}

std::string Samples(const std::string& column) {
  return "source,destination," + column +
         ",latency\na,b,1,104\na,b,2,1\na,b,3,900\na,b,4,NaN\nb,a,1,10\nb,a,2,13\na,c,1,5\nc,b,1,5";
}

TEST(MeasurementsTest, APairGetsItsMedianEvenIfADetourIsShorter) {
  for (const char* column : {"timestamp", "count", "Time", "measured_at"}) {
    EXPECT_EQ(Delay(Samples(column), "a", "b"), "104") << column;
    EXPECT_EQ(Delay(Samples(column), "b", "a"), "11.5") << column;
    EXPECT_THAT(ParseNetwork(Samples(column), "f", {}).assumptions, Contains(HasSubstr("median")));
  }
}

TEST(MeasurementsTest, WithoutATimeTheyMayBeParallelLinks) {
  const std::string text = "a b 104\na b 1\na b 900\nb c 2";
  EXPECT_THAT(Delay(text, "a", "b"), HasSubstr("may be measurements or parallel links"));
  EXPECT_EQ(Delay(text, "a", "b", {.format = NetworkFormat::kMeasurements}), "104");
  EXPECT_EQ(std::get<LinkGraph>(ParseNetwork(text, "f", {.format = NetworkFormat::kEdgeList}).delays).links.size(), 4);
  EXPECT_THAT(ParseNetwork("a b 5\na b 7", "f", {}).warnings, Contains(HasSubstr("taken for parallel links")));
}

void ExpectFourSites(const std::string& text, std::string_view names) {
  std::string delays;
  for (size_t i = 0; i < 4; ++i) {
    for (size_t j = 0; j < 4; ++j) delays += Delay(text, names.substr(i, 1), names.substr(j, 1)) + " ";
  }
  EXPECT_EQ(delays, "0 11 12 13 11 0 14 15 12 14 0 16 13 15 16 0 ") << text;
}

TEST(MatrixShapesTest, HalfOfAMatrixIsEnough) {
  for (const char* text :
       {",a,b,c,d\na,0\nb,11,0\nc,12,14,0\nd,13,15,16,0", "Survey\na 0\nb 11 0\nc 12 14 0\nd 13 15 16 0",
        "4\na\nb 11\nc 12 14\nd 13 15 16", ",a,b,c\nb,11\nc,12,14\nd,13,15,16", "a b c d\n11\n12 14\n13 15 16",
        "site,a,b,c,d\na,-\nb,11,-\nc,12,14,-\nd,13,15,16,-", "a b c d\na 0 11 12 13\nb 0 14 15\nc 0 16\nd 0",
        "b c d\na 11 12 13\nb 14 15\nc 16", ",a,b,c,d\na,0,11,12,13\nb,,0,14,15\nc,,,0,16\nd,,,,0"}) {
    ExpectFourSites(text, "abcd");
  }
  for (const char* text : {"0\n11 0\n12 14 0\n13 15 16 0", "Survey\n0,11,12,13\n0,14,15\n0,16\n0",
                           "0 11 12 13\nNA 0 14 15\nNA NA 0 16\nNA NA NA 0"}) {
    ExpectFourSites(text, "0123");
  }
  EXPECT_THAT(Delay("11\n12 14\n13 15 16", "0", "1"), HasSubstr("with or without its diagonal"));
  EXPECT_THAT(Delay(",a,b,c\nb,0\na,11,0\nc,12,14,0", "a", "b"),
              HasSubstr(R"(f:3: the row "a" does not end at the diagonal)"));
}

TEST(MatrixShapesTest, LargeTrianglesAreRecognisedFromTheirTops) {
  std::string lower;
  std::string upper;
  for (int row = 0; row < 60; ++row) {
    for (int column = 0; column < 60; ++column) {
      if (column <= row) lower += fmt::format("{}{}", row == column ? 0 : row + column, column == row ? '\n' : ',');
      if (column >= row) upper += fmt::format("{}{}", row == column ? 0 : row + column, column == 59 ? '\n' : ',');
    }
  }
  EXPECT_EQ(Delay(lower, "7", "58"), "65");
  EXPECT_EQ(Delay(upper, "58", "7"), "65");
}

TEST(MatrixShapesTest, ALabelledMatrixNeedNotBeSquare) {
  ExpectFourSites("Source,a,b,c\na,,11,12\nb,11,,14\nc,12,14,\nd,13,15,16", "abcd");
  ExpectFourSites(",a,b,c,d\na,0,11,12,13\nb,11,0,14,15\nc,12,14,0,16", "abcd");
  EXPECT_EQ(Delay("RTT,p,q\na,2,4\nb,6,8\nc,10,12", "q", "b"), "4");
}

TEST(MatrixShapesTest, LabelsMayBeInAnyColumnAndBesideNotes) {
  ExpectFourSites("d,c,b,a,site\n13,12,11,0,a\n15,14,0,11,b\n16,0,14,12,c\n0,16,15,13,d", "abcd");
  ExpectFourSites("Survey\n,note,a,b,c,d\na,x,0,11,12,13\nb,y,11,0,14,15\nc,,12,14,0,16\nd,z,13,15,16,0", "abcd");
  ExpectFourSites("Source,a,b,c,\na,,11,12,\nb,11,,14,\nc,12,14,,\nd,13,15,16,", "abcd");
  EXPECT_THAT(Delay(Matrix("") + "Total,1400,1200,1000", "a", "b"),
              HasSubstr(R"(f:5: the row "Total" looks like a summary)"));
  EXPECT_EQ(ParseNetwork("lat,lon\n\u221220.5,1", "f", {}).sites[0].place->latitude, -20.5);
}

TEST(MatrixShapesTest, PandasMayLeaveOutItsIndex) {
  ExpectFourSites("0,1,2,3\n0.0,11.0,12.0,13.0\n11.0,0.0,14.0,15.0\n12.0,14.0,0.0,16.0\n13.0,15.0,16.0,0.0", "0123");
  ExpectFourSites("a,b,c,d\n0,11,12,13\n11,0,14,15\n12,14,0,16\n13,15,16,0", "abcd");
  EXPECT_EQ(Delay("0,1,2\n0,5,7\n5,0,9\n7,9,0", "1", "2"), "9");
}

TEST(MatrixShapesTest, AnyUsualMarkIsAMissingEntry) {
  for (const char* mark : {"NA", "-", "N/A", "#N/A", "null", "\u2013"}) {
    ExpectFourSites(fmt::format(",a,b,c,d\na,{0},{0},{0},13\nb,11,{0},14,15\nc,12,14,{0},16\nd,13,15,16,{0}", mark),
                    "abcd");
  }
}

TEST(MatrixShapesTest, ThousandsMayBeGroupedWhereThatHasOneReading) {
  for (const char* text :
       {"0,\"1,040.5\"\n\"1,200\",0", "0;1.040,5\n680,5;0", "0;1 040,5\n680;0", "0\t1'040.5\n680.5\t0"}) {
    EXPECT_EQ(Delay(text, "0", "1"), "1040.5") << text;
  }
  EXPECT_THAT(Delay("0,\"104,250\"\n\"68,250\",0", "0", "1"), HasSubstr("may be a fraction or thousands"));
}

TEST(MatrixShapesTest, FillingGapsStopsAtItsLimit) {
  const std::string chain = "0 1 0\n1 0 1\n0 1 0";
  EXPECT_EQ(Delay(chain, "0", "2"), "2");
  EXPECT_THAT(Delay(chain, "0", "2", {.most_filling_steps = 1}), HasSubstr("would take too long to find"));
}

constexpr std::string_view kInet = "3 2\n0\t120\t340\n1\t900\t410\n2\t560\t1280\n0\t1\t783\n0\t2\t1037\n";

TEST(InetTest, NodesAreNotLinks) {
  EXPECT_EQ(Delay(std::string(kInet), "0", "2"), "1037");
  EXPECT_EQ(ParseNetwork(kInet, "f", {}).sites.size(), 3);
  EXPECT_THAT(Delay(std::string(kInet.substr(0, kInet.size() - 9)), "0", "1"),
              HasSubstr("f:1: the header counts 3 nodes and 2 links, and the file lists 3 and 1"));
}

TEST(NetworkXTest, ReadsTheDataOfEachEdge) {
  for (const char* text : {"a b {'weight': 4.5}\nb c {'weight': 3}", "# Graph\na,b,{'weight': np.float64(4.5)}",
                           "a\tb\t{'note': \"it's {x}, y: z\", 'path': [1, 2], 'weight': 1, 'rtt_us': 9000}"}) {
    EXPECT_EQ(Delay(text, "a", "b"), "4.5") << text;
  }
  EXPECT_EQ(Delay("(0, 0) (0, 1) {'delay': '2 ms'}", "(0, 0)", "(0, 1)"), "2");
  EXPECT_THAT(Delay("a b {}\n", "a", "b"), HasSubstr("f:1: no link has a delay"));
  EXPECT_THAT(Delay("New York Rome {'weight': 1}", "a", "b"), HasSubstr("f:1: the line does not name two nodes"));
}

std::string Platform(std::string_view routing, std::string_view more) {
  return fmt::format(R"(<?xml version='1.0'?><platform version="4.1"><zone id="z" routing="{}">
      <host id="a"/><host id="b"/><host id="c"/>
      <link id="1" latency="250us"/><link id="2" latency="0.002"/><link id="3" latency="40ms"/>
      <route src="a" dst="b"><link_ctn id="1"/></route><route src="b" dst="c"><link_ctn id="2"/></route>
      {}</zone></platform>)",
                     routing, more);
}

constexpr std::string_view kGrid = R"(<platform><zone id="world" routing="Floyd">
    <cluster id="x" prefix="x" suffix=".org" radical="0-1,5" lat="1ms" bb_lat="10ms" router_id="rx"/>
    <cluster id="y" prefix="y" suffix="" radical="0" lat="2ms"/>
    <zone id="m" routing="Full"><router id="in"/><router id="out"/><link id="across" latency="100ms"/>
      <route src="in" dst="out"><link_ctn id="across"/></route></zone>
    <link id="wan" latency="1s"/>
    <zoneRoute src="x" dst="m" gw_src="rx" gw_dst="in"><link_ctn id="wan"/></zoneRoute>
    <zoneRoute src="m" dst="y" gw_src="out" gw_dst="yy_router"><link_ctn id="wan"/></zoneRoute>
  </zone></platform>)";

TEST(SimGridTest, ADeclaredRouteStandsEvenIfAnotherIsQuicker) {
  const std::string direct = R"(<route src="a" dst="c"><link_ctn id="1"/><link_ctn id="3"/></route>)";
  EXPECT_EQ(Delay(Platform("Full", direct), "c", "a"), "40.25");
  EXPECT_EQ(Delay(Platform("Floyd", ""), "c", "a"), "2.25");
  EXPECT_EQ(Delay(Platform("Dijkstra", R"(<route src="a" dst="c"><link_ctn id="3"/></route>)"), "a", "c"), "40");
  const std::string each_way = Platform("Full", R"(<route src="a" dst="c" symmetrical="NO"><link_ctn id="3"/></route>
      <route src="c" dst="a" symmetrical="NO"><link_ctn id="2"/></route>)");
  EXPECT_EQ(Delay(each_way, "a", "c") + " " + Delay(each_way, "c", "a"), "40 2");
}

TEST(SimGridTest, RoutesLeadThroughClustersAndGateways) {
  EXPECT_EQ(Delay(std::string(kGrid), "x0.org", "x5.org"), "12");
  EXPECT_EQ(Delay(std::string(kGrid), "y0", "x1.org"), "2113");
}

TEST(SimGridTest, RefusesWhatWouldChangeTheRoutes) {
  for (const auto& [text, refusal] :
       Cases{{Platform("Vivaldi", ""), R"(f:1: the routing "Vivaldi" cannot be read)"},
             {Platform("Full", "<bypassRoute/>"), "f:5: <bypassRoute> cannot be read"},
             {Platform("Full", "<route src='a' dst='d'/>"), R"(f:5: dst is "d", which is no host)"},
             {Platform("Full", "<route src='b' dst='a'/>"), "f:5: these two already have a route"},
             {Platform("Full", "<cluster radical='0-99999999'/>"), "f:5: there are more than 5000 hosts"},
             {Platform("Full", "<cluster radical='0-1' topology='TORUS'/>"), "f:5: a cluster with the topology"}}) {
    EXPECT_THAT(Delay(text, "a", "b"), HasSubstr(refusal));
  }
}

TEST(RealFilesTest, DamagedTextIsReadSoundlyOrRefused) {
  constexpr std::string_view kSlips = ",;\t \n\"'#.-e09A{}()<>/";
  std::mt19937 random(3);
  for (const std::string& whole :
       {std::string(kInet), std::string(kGrid), Samples("time"), Matrix("RTT (us)"),
        std::string("a b {'weight': 4.5}\nb c {'delay': '3 ms'}"), std::string(",a,b,c\na,0\nb,11,0\nc,12,14,0"),
        std::string("b c d\na 11 12 13\nb 14 15\nc 16"), std::string("# from to delay\n,a,b\na,0,1\nb,1,0\nc,1,1")}) {
    for (int attempt = 0; attempt < 1'500; ++attempt) {
      const std::string text = Damaged(whole, kSlips, random);
      ASSERT_EQ(FindTopologyFlaw(text, {}), "") << text;
    }
  }
}

}  // namespace
}  // namespace manyways
