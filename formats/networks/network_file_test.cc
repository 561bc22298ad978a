#include "formats/networks/network_file.h"

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>
#include <utility>

#include "base/refusal.h"
#include "base/text/quantities.h"
#include "formats/networks/topology_check.h"

namespace manyways {
namespace {

using namespace std::chrono_literals;
using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::StartsWith;

Topology Parse(std::string_view text, const ReadOptions& options = {}) { return ParseNetwork(text, "f", options); }

// Such as "a-b 1ms, b-c 2ms/3ms 100bit".
std::string Links(const Topology& topology) {
  std::string text;
  for (const Link& link : std::get<LinkGraph>(topology.delays).links) {
    text += fmt::format("{}{}-{} {}", text.empty() ? "" : ", ", topology.sites[link.from].name(),
                        topology.sites[link.to].name(), FormatDuration(link.forward));
    if (link.backward != link.forward) text += "/" + FormatDuration(link.backward);
    if (link.rate != 0) text += fmt::format(" {}bit", link.rate);
  }
  return text;
}

// Pairs of a text and the start of its error, after the file's name.
void ExpectRefusals(std::initializer_list<std::pair<std::string, std::string>> cases) {
  for (const auto& bad : cases) {
    EXPECT_THAT(RefusalOf([&] { Parse(bad.first); }), StartsWith("f:" + bad.second)) << bad.first;
  }
}

std::string GmlOfThree(std::string_view edges) {
  return fmt::format("graph [ node [ id 0 ] node [ id 1 ] node [ id 2 ]\n{} ]", edges);
}

TEST(GmlTest, ReadsShadowsDialectAndWarnsOfWhatItIgnores) {
  const Topology topology = Parse(R"(# Two sites
    graph [
      node [ id 7 host_bandwidth_up "1 Gbit" host_bandwidth_down "20 Mbit" ]  # [
      node [ id 8 ]
      edge [ source 7 target 7 latency "1 ms" jitter "0 ms" packet_loss 0.0 ]
      edge [ source 7 target 8 latency "2500 microseconds" jitter "1 ms" packet_loss 0.01 ]
    ])");
  EXPECT_EQ(Links(topology), "7-7 1ms, 7-8 2.5ms");
  EXPECT_EQ(topology.sites[0].upload, 1'000'000'000);
  EXPECT_EQ(topology.sites[0].download, 20'000'000);
  EXPECT_THAT(topology.assumptions, ElementsAre("delays in the file's own units"));
  EXPECT_THAT(topology.warnings,
              ElementsAre("f:6: the loss that the file gives was ignored; set network.loss instead",
                          "f:6: the jitter that the file gives was ignored; set network.jitter instead"));
}

TEST(GmlTest, GeographyGivesDelaysThatAreNeverHalved) {
  const Topology topology = Parse(R"(Creator "us" graph [
      edge [ source 0 target 1 LinkSpeedRaw 1.0E9 ] edge [ source 0 target 1 id "e1" ]
      node [ id 0 label "Z&uuml;rich &#38; AT&T&#xd800;" Latitude 0 Longitude 0 graphics [ id 1 x [ ] ] ]
      node [ id 1 name "Pole" Latitude 90 Longitude 0 ] ])",
                                  {.round_trip = true});
  const std::string link = "Zürich & AT&T&#xd800;-Pole 50.037716ms";
  EXPECT_EQ(Links(topology), link + " 1000000000bit, " + link);
  EXPECT_THAT(topology.warnings, IsEmpty());
}

TEST(GmlTest, SitesWithoutCoordinatesLieAmongTheirNeighbours) {
  const Topology topology = Parse(R"(graph [
      node [ id 0 lat 0 lon 170 ] node [ id 1 lat 0 lon -150 ] node [ id 2 ] node [ id 3 ] node [ id 4 ] node [ id 5 ]
      edge [ source 3 target 2 ] edge [ source 0 target 2 ] edge [ source 0 target 2 ] edge [ source 2 target 1 ]
      edge [ source 4 target 5 ] ])");
  EXPECT_NEAR(topology.sites[2].place->longitude, -170, 1e-9);
  EXPECT_NEAR(topology.sites[3].place->longitude, -170, 1e-9);
  EXPECT_THAT(topology.warnings, ElementsAre(StartsWith("f: 2 sites have no coordinates"),
                                             StartsWith("f:4: a link without a delay was left out")));
}

TEST(GmlTest, OppositeEdgesBecomeOneLink) {
  const Topology topology = Parse(GmlOfThree(R"(
      edge [ source 1 target 0 delay 5 ] edge [ source 1 target 0 delay 2 ] edge [ source 0 target 1 delay 9 ]
      edge [ source 1 target 2 delay NAN ] edge [ source 2 target 1 delay 4 ] directed 1)"));
  EXPECT_EQ(Links(topology), "1-0 5ms/9ms, 1-0 2ms/9ms, 2-1 4ms");
  EXPECT_THAT(topology.warnings, ElementsAre(StartsWith("f:4: a link without a delay was left out"),
                                             "f:4: a link listed one way took the same delay back"));
}

TEST(GmlTest, AMissingDelayTakesTheGreatCircle) {
  const Topology topology = Parse(R"(graph [ node [ id 0 lat 0 lon 0 ] node [ id 1 lat 90 lon 0 ]
      edge [ source 0 target 1 delay 0 ] edge [ source 0 target 1 delay -1 ] edge [ source 0 target 1 ] ])");
  EXPECT_EQ(Links(topology), "0-1 0s, 0-1 50.037716ms, 0-1 50.037716ms");
  EXPECT_THAT(topology.warnings, ElementsAre("f:2: a link without a delay took that of the great circle (2 in all)"));
}

TEST(GmlTest, WeightsCountOnlyWhereThereAreNoDelays) {
  const std::string weighted = "edge [ source 0 target 1 weight 3 ]";
  EXPECT_EQ(Links(Parse(GmlOfThree(weighted), {.unit = 1us, .round_trip = true})), "0-1 1.5us");
  EXPECT_EQ(Links(Parse(GmlOfThree(weighted + "edge [ source 1 target 2 weight 1e30 delay_s 2 ]"))), "1-2 2s");
}

TEST(GmlTest, NamesLineAndCause) {
  std::string deep = "graph [ node [";
  for (int i = 0; i < 100'000; ++i) deep += " a [";
  ExpectRefusals({
      {"graph [\nnode [ id 0", R"(2: the list "node" is not closed)"},
      {"graph [ node [ id 0 ] ]\n]", R"(2: this "]" closes no list)"},
      {"graph [ node [ id 0\nnode [ id 1 ] ] ]", "2: this node is inside a node or an edge"},
      {"graph [ node [ id 0 ] ]\ngraph [ ]", "2: this is a second graph"},
      {"graph [ ]", "1: there are no sites"},
      {deep, "1: lists are nested more than 64 deep"},
      {GmlOfThree("node [ id 3 label \"x ]"), "2: a quote is not closed"},
      {GmlOfThree("node [ id 1 ]"), R"(2: the id "1" is used twice)"},
      {GmlOfThree("node [ id 3 lat 100 lon 5 ]"), "2: latitude 100 and longitude 5 are not on the globe"},
      {GmlOfThree("node [ id 3 host_bandwidth_up \"1 Gbt\" ]"), R"(2: "1 Gbt" is not a rate)"},
      {GmlOfThree("edge [ source 0 target 3 ]"), R"(2: no site has the id "3")"},
      {GmlOfThree("edge [ source 0 ]"), "2: the edge lacks an end"},
      {GmlOfThree("edge [ source 0 target 1 ]"), "2: no link has a delay"},
      {GmlOfThree("edge [ source 0 target 1 delay 5 ms ]"), R"(2: the key "ms" has no value)"},
      {GmlOfThree("edge [ source 0 target 1 delay 1,5 ]"), R"(2: "1,5" is not a delay)"},
      {GmlOfThree("edge [ source 0 target 1 delay \"61 min\" ]"), R"(2: "61 min" is over an hour)"},
  });
}

TEST(GraphMlTest, AppliesDefaultsAndIgnoresTheDeclaredEncoding) {
  const Topology topology = Parse(R"(<?xml version="1.0" encoding="ISO-8859-1"?>
    <graphml>
      <key id="d" for="edge" attr.name="latency"><default>7</default></key>
      <key id="n" for="node" attr.name="label"/> <key id="i" attr.name="id"/>
      <graph edgedefault="directed">
        <node id="a"><data key="n">Genève &amp; co</data><data key="i">b</data></node> <node id="b"/>
        <edge source="a" target="b"/> <edge source="b" target="a"><data key="d"> 8 </data></edge>
        <edge source="b" target="a" directed="false"/>
      </graph>
    </graphml>)");
  EXPECT_EQ(Links(topology), "Genève & co-b 7ms/8ms, b-Genève & co 7ms");
  EXPECT_THAT(topology.warnings, IsEmpty());
}

TEST(GraphMlTest, NamesLineAndCause) {
  const auto graph = [](const std::string& body) { return "<graphml><graph>\n" + body + "</graph></graphml>"; };
  ExpectRefusals({
      {"<graphml>\n<graph></graphml>", "2: the XML is damaged"},
      {"<graphml/>", "1: there is no graph"},
      {"<!DOCTYPE graphml [<!ENTITY a \"b\">]>" + graph("<node id='&a;'/>"), "1: the file declares entities"},
      {graph("<node id='a'><graph/></node>"), "2: a <graph> here cannot be read"},
      {graph("<hyperedge/>"), "2: a <hyperedge> here cannot be read"},
      {graph("<node/>"), "2: a site has no id"},
      {graph("<node id='&#xd800;'/>"), R"(2: "\xed\xa0\x80" holds a code that is no character)"},
      {graph("<node id='a'/>\n<edge source='a' target='b'/>"), R"(3: no site has the id "b")"},
  });
}

std::string GtItm(std::string_view counts, std::string_view edges) {
  return fmt::format(
      "GRAPH (#nodes #edges id uu vv ww xx yy zz):\n{} transtub(0,1,{{1,2}})\n\nVERTICES (index name u v w x y z):\n"
      "0 T:0.0 1 1\n1 S:0.0/0.0 2 2\n2 S:0.0/0.1 3 3\n3 S:0.0/1.0 4 4\n\nEDGES (from-node to-node length a b):\n{}",
      counts, edges);
}

TEST(GtItmTest, NamesTellTransitRoutersAndDomains) {
  const Topology topology = Parse(GtItm("4 6", "0 1 28 3\n1 2 0 1\n0 1 20 3\n"));
  EXPECT_EQ(Links(topology), "T:0.0-S:0.0/0.0 20ms, S:0.0/0.0-S:0.0/0.1 0s");
  std::string kinds;
  for (const Site& site : topology.sites) kinds += fmt::format("{}{} ", site.transit ? 'T' : 'S', site.domain);
  EXPECT_EQ(kinds, "T1 S2 S2 S3 ");
  EXPECT_THAT(topology.warnings, IsEmpty());
}

TEST(GtItmTest, NoticesAFileThatIsCutShort) {
  EXPECT_THAT(Parse(GtItm("4 6", "0 1 28")).warnings, ElementsAre(StartsWith("f:2: the header counts 6 edges")));
  ExpectRefusals({
      {GtItm("999999999999 2", "0 1 28"), "2: the header counts 999999999999 vertices and the file lists 4"},
      {GtItm("4 2", "0 1"), "11: the row ends at column 2"},
      {GtItm("4 2", "x 1 28"), R"(11: "x" is not the start of an edge)"},
  });
}

TEST(BriteTest, TheFormatFixesTheUnits) {
  const std::string text =
      "Topology: ( 3 Nodes, 2 Edges )\nModel (1 - RTWaxman): 3 1000\n\nNodes: ( 3 )\n"
      "5 0 0 1 1 40 RT_NODE\n6 0 0 2 2 40 RT_NODE\n7 0 0 1 1 -1 RT_NODE\n\nEdges: ( 2 ):\n"
      "0 5 6 600 2.5 0.5 40 40 E_RT U\n";
  const Topology topology = Parse(text + "1 6 7 1000 -1 10 40 -1 E_AS U", {.unit = 1s});
  EXPECT_EQ(Links(topology), "5-6 2.5ms 500000bit, 6-7 3.335641ms 10000000bit");
  EXPECT_EQ(topology.sites[1].domain, 1);
  EXPECT_EQ(topology.sites[2].domain, 0);
  EXPECT_THAT(topology.warnings, ElementsAre(StartsWith("f:11: a link without a delay took that of light")));
  ExpectRefusals({{text, "9: the heading counts 2 edges and the file lists 1"}});
}

TEST(EdgeListTest, ReadsTheSameLinksHoweverTheyAreSaved) {
  for (const char* text : {
           "a b 1.5\nb c 2\nb a 3\nc b 2",
           "Survey of May 2024\n\na\tb\t1,5\nb\tc\t2\n\nb\ta\t3\nc\tb\t2\n",
           "Links;;\nFROM;TO;Latency\na;b;1,5\n;;\nb;c;2\nb;a;3\nc;b;2",
           "RTT (µs),note,dst,src\n3000,x,b,a\n4000,,c,b\n6000,,a,b\n4000,,b,c",
           "left,right,delay_s\na,b,0.0015\nb,c,2 ms\nb,a,3e-3\nc,b,2000us",
       }) {
    const Topology topology = Parse(text);
    EXPECT_EQ(Links(topology), "a-b 1.5ms/3ms, b-c 2ms") << text;
    EXPECT_THAT(topology.warnings, IsEmpty()) << text;
  }
}

TEST(EdgeListTest, NamesMayHoldCommasOrBlanks) {
  EXPECT_EQ(Links(Parse("Oslo,+Norway Rome,+Italy 7")), "Oslo,+Norway-Rome,+Italy 7ms");
  EXPECT_EQ(Links(Parse("Router 1,Router 2,5")), "Router 1-Router 2 5ms");
}

TEST(EdgeListTest, WarnsOfWhatMayBeASlip) {
  EXPECT_THAT(Parse("a b\nb c 2\nc d 3").warnings, ElementsAre(StartsWith("f:1: taken for a title, although")));
  EXPECT_THAT(Parse("a b 1\nB c 2").warnings, ElementsAre(StartsWith(R"(f: "b" and "B" were taken for two sites)")));
  EXPECT_THAT(Parse("from,to,km\na,b,1").warnings, ElementsAre(StartsWith(R"(f:1: the column "km" was taken for)")));
}

TEST(VivaldiTest, ReadsPositionsWithOrWithoutHeights) {
  for (const auto& [text, height] : {std::pair{"# p2psim\n0 1 2 h 3\n1 -300.5 4 h 0.5", 250'000},
                                     {"Height;Y;X\n3;1;2\n0,5;-300,5;4", 250'000},
                                     {"0 1 2\n1 -300.5 4", 0}}) {
    const Topology topology = Parse(text, {.round_trip = true});
    const Coordinates::Point point = std::get<Coordinates>(topology.delays).points.at(1);
    EXPECT_THAT(point.position, ElementsAre(-150'250'000, 2'000'000, 0, 0, 0, 0, 0, 0)) << text;
    EXPECT_EQ(point.height, height) << text;
    EXPECT_THAT(topology.warnings, IsEmpty()) << text;
  }
}

TEST(PlacesTest, FindsColumnsByName) {
  for (const char* text : {
           "city,Lat,Long,Population\nOslo,59.9,10.75,700\nLima,-12.05,-77,9000",
           "Cities by latitude and longitude\nWEIGHT;LNG;Stadt;LATITUDE\n700;10,75;Oslo;59,9\n\n9000;-77;Lima;-12,05",
       }) {
    const Site lima = Parse(text).sites.at(1);
    EXPECT_EQ(lima.name(), "Lima");
    EXPECT_EQ(lima.place->latitude, -12.05);
    EXPECT_EQ(lima.place->longitude, -77);
    EXPECT_EQ(lima.weight, 9000);
  }
  EXPECT_THAT(Parse("name,lat,lon,pop\na,1,2,\nb,,2,5").warnings,
              ElementsAre("f:2: a place without a weight was given 1",
                          "f:3: a place without a latitude or a longitude was left out"));
}

TEST(TablesTest, SmallOnesAreToldApart) {
  const std::pair<std::string_view, std::string_view> cases[] = {
      {"0 1 2\n1 0 3\n2 3 0", "latency matrix"},
      {"1 20 30\n21 1 40\n30 40 1", "latency matrix"},
      {"X,Y,Z\n0,1,2\n1,0,3\n2,3,0", "latency matrix"},
      {",u,v\nu,0,1\nv,1,0", "latency matrix"},
      {"A,0,1\nB,1,0", "latency matrix"},
      {"Delays from Oslo to Rome\n0 1 1 1 1\n1 0 1 1 1\n1 1 0 1 1\n1 1 1 0 1\n1 1 1 1 0", "latency matrix"},
      {"Graph [ms]\n0 1\n1 0", "latency matrix"},
      {"from to delay\n0 1 5\n1 2 7\n0 2 9", "edge list"},
      {"a,b,rtt\n0,1,5\n1,2,7\n0,2,9", "edge list"},
      {"0 1 5\n1 2 7\n0 2 9\n2 3 1", "edge list"},
      {"0 1 5\n1 2 7\n2 3 9\n3 0 1", "edge list"},
      {"0 1.5 2\n1 3 4\n2 5 6\n3 1 1", "Vivaldi coordinates"},
  };
  for (const auto& [text, format] : cases) EXPECT_EQ(Parse(text).format, format) << text;
}

TEST(TablesTest, NamesLineAndCause) {
  ExpectRefusals({
      {"0 1 5\n1 2 7\n0 2 9", "1: these rows may be a matrix, links or coordinates; add a header"},
      {"Oslo,59.9,10.7\nRome,41.9,12.5", "1: these rows may be a matrix, places or coordinates"},
      {"Oslo,59.9,10.7\nRome,41.9,12.5\nLima,-12,-77", "1: these rows may be links, places or coordinates"},
      {"0 40 5\n1 17 7\n2 33 9\n3 25 1", "1: these rows may be links, places or coordinates"},
      {"a b 1 100\nb c 2 100", "1: these rows may be links or places"},
      {"0 1 2\n1 0\n2 1 0", "2: the row ends at column 2 and others at 3"},
      {"a b 1\nb c\nc d 2", "2: the row ends at column 2 and the table at 3"},
      {"name,lat,lon\nPerth, WA,-32,116", "2: the row ends at column 4 and the table at 3; put quotes"},
      {"from,to\na,b", "1: no column of the edge list holds delays"},
      {"from,to,delay,rtt\na,b,1,2", R"(1: the columns "delay" and "rtt" mean the same)"},
      {"from;to;delay\na;b;1.234", R"(2: "1.234" may be a fraction or thousands)"},
      {"lat,lon,weight\n1,2,-3", R"(2: the weight "-3" is out of range)"},
      {"lat,lon,weight\n1,2,0", "2: every weight is zero"},
      {"0 1 2 3 4 5 6 7 8 9 h 1", "1: there are more than 8 dimensions"},
      {"x,y\n1,", "2: column 2 has no number"},
      {"", "1: the file is empty"},
      {"Dear reader,\nthis is no network.", "1: the format is not recognised; give a square matrix of delays, GML"},
      {R"({"nodes": []})", "1: the format is not recognised"},
  });
  EXPECT_EQ(RefusalOf([] { Parse("0", {.unit = 0s}); }), "f: network.unit is 0s; it must be positive");
}

// Random networks, written in each format, are read back exactly and survive damage.

constexpr int kRounds = 60;

struct Sample {
  std::string text;
  std::string expected;  // As Describe gives it.
};

// Coordinates are in microseconds.
std::string Describe(const Topology& topology) {
  if (std::holds_alternative<LinkGraph>(topology.delays)) return Links(topology);
  std::string text;
  if (const auto* coordinates = std::get_if<Coordinates>(&topology.delays)) {
    for (const auto& [position, height] : coordinates->points) {
      text += fmt::format("{} {} {};", position[0] / 1000, position[1] / 1000, height / 1000);
    }
    return text;
  }
  for (const Site& site : topology.sites) {
    text += fmt::format("{} {} {} {};", site.name(), site.place->latitude, site.place->longitude, site.weight);
  }
  return text;
}

// How a format writes a graph. The first three take the numbers of sites and links, a site its number, and a link its
// number, its ends and its delay in ms.
struct GraphSyntax {
  std::string_view start;
  std::string_view middle;
  std::string_view end;
  std::string_view site;
  std::string_view link;
};

constexpr GraphSyntax kGraphSyntaxes[] = {
    {"graph [\n", "", "]", "node [ id {0} ]\n", "edge [ source {1} target {2} latency \"{3} ms\" ]\n"},
    {"<graphml><key id='d' attr.name='delay'/><graph>\n", "", "</graph></graphml>", "<node id='{0}'/>\n",
     "<edge source='{1}' target='{2}'><data key='d'>{3}</data></edge>\n"},
    {"GRAPH (#nodes #edges):\n{0} {1}\nVERTICES (index name):\n", "EDGES (from to length):\n", "", "{0} {0}\n",
     "{1} {2} {3}\n"},
    {"Topology: ( {0} Nodes, {1} Edges )\nNodes: ( {0} )\n", "Edges: ( {1} )\n", "", "{0} 0 0 1 1 -1 RT_NODE\n",
     "{0} {1} {2} 1 {3} 0 -1 -1 E_RT U\n"},
    {"source,target,delay\n", "", "", "", "{1},{2},{3}\n"},
};

Sample RandomGraph(const GraphSyntax& syntax, std::mt19937& random) {
  const size_t sites = 2 + random() % 20;
  const size_t links = sites - 1;
  Sample sample{.text = fmt::format(fmt::runtime(syntax.start), sites, links), .expected = ""};
  for (size_t site = 0; site < sites; ++site) sample.text += fmt::format(fmt::runtime(syntax.site), site);
  sample.text += fmt::format(fmt::runtime(syntax.middle), sites, links);
  for (size_t from = 1; from < sites; ++from) {
    const size_t to = random() % from;
    const std::chrono::nanoseconds delay(random() % 1'000'000'000);
    sample.text += fmt::format(fmt::runtime(syntax.link), from - 1, from, to, delay.count() / 1e6);
    sample.expected += fmt::format("{}{}-{} {}", from == 1 ? "" : ", ", from, to, FormatDuration(delay));
  }
  sample.text += syntax.end;
  return sample;
}

// From -limit to limit.
int RandomAround(int limit, std::mt19937& random) { return static_cast<int>(random() % (2 * limit + 1)) - limit; }

Sample RandomVivaldi(std::mt19937& random) {
  Sample sample;
  for (size_t site = 0, sites = 1 + random() % 8; site < sites; ++site) {
    const int x = RandomAround(99'999, random);
    const int y = RandomAround(99'999, random);
    const int height = std::abs(RandomAround(99'999, random));
    sample.text += fmt::format("{} {} {} h {}\n", site, x / 1e3, y / 1e3, height / 1e3);
    sample.expected += fmt::format("{} {} {};", x, y, height);
  }
  return sample;
}

Sample RandomPlaces(std::mt19937& random) {
  Sample sample{.text = "lon,name,weight,lat\n", .expected = ""};
  for (size_t site = 0, sites = 1 + random() % 8; site < sites; ++site) {
    const double latitude = RandomAround(9'000, random) / 100.0;
    const double longitude = RandomAround(18'000, random) / 100.0;
    const size_t weight = 1 + random() % 1000;
    sample.text += fmt::format("{},\"p, {}\",{},{}\n", longitude, site, weight, latitude);
    sample.expected += fmt::format("p, {} {} {} {};", site, latitude, longitude, weight);
  }
  return sample;
}

std::vector<Sample> RandomSamples(std::mt19937& random) {
  std::vector<Sample> samples;
  for (int round = 0; round < kRounds; ++round) {
    for (const GraphSyntax& syntax : kGraphSyntaxes) samples.push_back(RandomGraph(syntax, random));
    samples.push_back(RandomVivaldi(random));
    samples.push_back(RandomPlaces(random));
  }
  return samples;
}

TEST(RandomNetworkTest, WhatIsWrittenIsReadBack) {
  std::mt19937 random(1);
  for (const auto& [text, expected] : RandomSamples(random)) {
    const Topology topology = Parse(text);
    ASSERT_EQ(Describe(topology), expected) << text;
    ASSERT_THAT(topology.warnings, IsEmpty()) << text;
  }
}

TEST(RandomNetworkTest, DamagedTextIsReadSoundlyOrRefused) {
  constexpr std::string_view kSlips = ",;\t \n\"#.-e09A[]<>/&";
  std::mt19937 random(2);
  for (const Sample& sample : RandomSamples(random)) {
    for (int attempt = 0; attempt < 25; ++attempt) {
      const std::string text = Damaged(sample.text, kSlips, random);
      ASSERT_EQ(FindTopologyFlaw(text, {}), "") << text;
    }
  }
}

}  // namespace
}  // namespace manyways
