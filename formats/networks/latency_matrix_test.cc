#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <random>

#include "base/refusal.h"
#include "base/text/text_file.h"
#include "formats/networks/delay_matrix.h"
#include "formats/networks/network_file.h"
#include "formats/networks/readers.h"

namespace manyways {
namespace {

using namespace std::chrono_literals;
using std::chrono::nanoseconds;
using ::testing::ElementsAre;
using ::testing::IsEmpty;

struct LatencyMatrix {
  size_t sites() const { return labels.size(); }

  std::vector<std::string> labels;
  std::vector<nanoseconds> one_way;
  std::vector<std::string> warnings;
};

LatencyMatrix MatrixOf(const Topology& topology) {
  LatencyMatrix matrix{{}, std::get<DelayTable>(topology.delays).one_way, topology.warnings};
  for (const Site& site : topology.sites) matrix.labels.push_back(site.name());
  return matrix;
}

// Without asking which format the text is in.
LatencyMatrix ParseMatrix(std::string_view text, const ReadOptions& options = {}) {
  NetworkInput input(text, "m.csv", options);
  return MatrixOf(input.Finish(ReadLatencyMatrix(OpenTable(text, "m.csv"), input)));
}

void ExpectTriangle(std::string_view text, const std::vector<std::string>& labels) {
  SCOPED_TRACE(text);
  LatencyMatrix matrix;
  EXPECT_EQ(RefusalOf([&] { matrix = MatrixOf(ParseNetwork(text, "m.csv", {})); }), "accepted");
  EXPECT_EQ(matrix.labels, labels);
  EXPECT_THAT(matrix.one_way, ElementsAre(0ms, 1500us, 2ms, 3ms, 0ms, 4ms, 5ms, 6ms, 0ms));
  EXPECT_THAT(matrix.warnings, IsEmpty());
}

TEST(LatencyMatrixTest, ReadsPlainMatrices) {
  for (const char* text : {
           "0 1.5 2\n3 0 4\n5 6 0",
           "0\t1.5\t2\t\n3\t0\t4\t\n5\t6\t0\t\n",
           "0;1,5;2\n3;0;4\n5;6;0\n",
           "0 1,5 2\n3 0 4\n5 6 0",
           "\"0\",\"1,5\",\"2\"\n3,0,4\n5,6,0",
           "0 1.500000000000000000e+00 +2\n3. 0 4\n.5E1 6 -1",
           ",1.5,2\n3,,4\n5,6,\n",
           "# Measured at noon\nLatencies of May 5 2024\n\n0 1.5 2\n3 0 4\n\n5 6 0\n\n",
           "Latencies,,\n,,\n0,1.5,2\n3,0,4\n5,6,0",
       }) {
    ExpectTriangle(text, {"0", "1", "2"});
  }
}

TEST(LatencyMatrixTest, ReadsLabels) {
  for (const char* text : {
           "From/to,A,B,NA\nA,0,1.5,2\nB,3,0,4\nNA,5,6,0",
           ",A,B,NA,\nA,0,1.5,2,\nB,3,0,4,\nNA,5,6,0,",
           "A B NA\nA 0 1.5 2\nB 3 0 4\nNA 5 6 0",
           "A,B,NA\n0,1.5,2\n3,0,4\n5,6,0",
           "A,0,1.5,2\nB,3,0,4\nNA,5,6,0",
           "Delays in ms\nA B NA\n0 1.5 2\n3 0 4\n5 6 0",
           "Delays, one way\n2024 survey\nsite;a;b;na\nNA;5;6;0\nA;0;1,5;2\nB;3;0;4",
       }) {
    ExpectTriangle(text, {"A", "B", "NA"});
  }
}

TEST(LatencyMatrixTest, ReadsNumbersAsLabelsWhereTheCornerShowsIt) {
  for (const char* text : {
           ",7,8,9\n7,0,1.5,2\n8,3,0,4\n9,5,6,0",
           "Delays\nid,7,8,9\n9,5,6,0\n8,3,0,4\n7,0,1.5,2",
           "id,7,8,9\n7,,1.5,2\n8,3,,4\n9,5,6,",
           "  7 8 9\n7 0 1.5 2\n8 3 0 4\n9 5 6 0",
       }) {
    ExpectTriangle(text, {"7", "8", "9"});
  }
}

TEST(LatencyMatrixTest, WarnsOfATitleThatIsNearlyAHeader) {
  EXPECT_THAT(ParseMatrix("A,B\n0,1,1\n1,0,1\n1,1,0").warnings,
              ElementsAre("m.csv:1: taken for a title; a header would need one label for each of 3 sites"));
}

TEST(LatencyMatrixTest, RoundsOnceToTheNearestNanosecond) {
  EXPECT_THAT(ParseMatrix("0.25 0.0000025\n1e-99 0.0000024").one_way, ElementsAre(250us, 3ns, 1ns, 2ns));
  EXPECT_THAT(ParseMatrix("0 4.6\n5 0", {.unit = 1ns, .round_trip = true}).one_way, ElementsAre(0ns, 2ns, 3ns, 0ns));
}

TEST(LatencyMatrixTest, FillsUnmeasuredEntries) {
  const LatencyMatrix matrix = ParseMatrix("0,1,NaN\n-1,0,2\n,3,0");
  EXPECT_THAT(matrix.one_way, ElementsAre(0ms, 1ms, 3ms, 1ms, 0ms, 2ms, 4ms, 3ms, 0ms));
  EXPECT_THAT(
      matrix.warnings,
      ElementsAre("m.csv: 3 unmeasured entries were filled: 1 from the reverse direction, 2 from the shortest path"));
  EXPECT_THAT(ParseMatrix(",A,B\nA,,\nB,5,").one_way, ElementsAre(0ms, 5ms, 5ms, 0ms));
}

TEST(LatencyMatrixTest, NamesLineAndCause) {
  const std::pair<std::string_view, std::string> cases[] = {
      {"", "1: there are no rows of numbers; give a square matrix of delays"},
      {"\nA,B\n", "2: there are no rows of numbers; give a square matrix of delays"},
      {"0 1 2\n\n1 0\n2 1 0", "3: the row ends at column 2 and others at 3; give each row one entry per site"},
      {"0 1 2 3\n1 0 1\n2 1 0", "1: the row ends at column 4 and others at 3; give each row one entry per site"},
      {"A,0,1\nB,10", "2: the row ends at column 2 and others at 3; give each row one entry per site"},
      {"0 1 2\n1 0 1", "2: the matrix is 2 by 3, not square; give each site one row and one column, or label them all"},
      {"0 x\n1 0", R"(1: "x" in column 2 is not a number; write a plain number, or NaN if there is none)"},
      {"x 1\n2 0", R"(1: "x" in column 1 is not a number; write a plain number, or NaN if there is none)"},
      {"0 1\nInf 0", R"(2: "Inf" in column 1 is infinite; write a plain number, or NaN if there is none)"},
      {"0 3600001\n1 0", R"(1: "3600001" is over an hour in units of 1ms; check it and network.unit)"},
      {"0 3e6 0\n3e6 0 3e6\n0 3e6 0",
       R"(1: the shortest path to site "2" is over an hour; give a delay, or check network.unit)"},
      {"0 1 0\n1 0 0\n0 0 0", R"(3: no measured path joins site "2" to site "0"; give a delay or remove the site)"},
      {",Rome,Oslo\nRome,0,1\nOlso,1,0",
       R"(3: the row "Olso" has no column in the header on line 1; did you mean "Oslo"?)"},
      {"A,0,1\nA,1,0", R"(2: the label "A" is used twice; give each site its own)"},
      {"B,A\nA,0,1,1\nB,1,0,1\nC,1,1,0", "1: the header has 2 cells for 3 sites; label every column"},
      {",5,7\n5,,3\n7,3,",
       "1: this row may be labels or delays; write a word in its first cell for labels, or 0 for delays"},
      {",1.5\n1.5,0",
       "1: this row may be labels or delays; write a word in its first cell for labels, or 0 for delays"},
      {"0\t1,234\n12\t0",
       R"(1: "1,234" may be a fraction or thousands; write fractions with ".", and do not group thousands)"},
      {"0;1,5\n1.234;0",
       R"(2: "1.234" has another decimal mark than "1,5" on line 1; use one mark, and do not group thousands)"},
  };
  for (const auto& bad : cases) EXPECT_EQ(RefusalOf([&] { ParseMatrix(bad.first); }), "m.csv:" + bad.second);
}

TEST(LatencyMatrixTest, RefusesTooManySitesAtTheFirstRow) {
  std::string row;
  for (size_t i = 0; i < kMaxMatrixSites + 2; ++i) row += "1 ";
  EXPECT_EQ(RefusalOf([&] { ParseMatrix(row + "\n" + row); }),
            "m.csv:1: the matrix has more than 5000 sites, the limit; use a sample of them");
}

// What the reader should make of `given`, by Floyd and Warshall.
std::vector<nanoseconds> Completed(const std::vector<nanoseconds>& given, size_t n) {
  std::vector<nanoseconds> direct = given;
  for (size_t i = 0; i < n * n; ++i) {
    if (given[i] == 0ns) direct[i] = given[i % n * n + i / n];
  }
  std::vector<nanoseconds> paths = direct;
  std::ranges::replace(paths, 0ns, nanoseconds(1h));
  for (size_t via = 0; via < n; ++via) {
    for (size_t i = 0; i < n * n; ++i) paths[i] = std::min(paths[i], paths[i / n * n + via] + paths[via * n + i % n]);
  }
  for (size_t i = 0; i < n * n; ++i) {
    if (direct[i] == 0ns && i / n != i % n) direct[i] = paths[i];
  }
  return direct;
}

TEST(LatencyMatrixTest, RandomMatricesWithGapsAndRotatedRowsComeOutRight) {
  std::mt19937 random(1);
  for (int round = 0; round < 300; ++round) {
    const size_t n = 2 + random() % 9;
    const char separator = " \t,;"[random() % 4];
    std::vector<nanoseconds> given(n * n);
    std::string text = "site";
    for (size_t to = 0; to < n; ++to) text += separator + ("s" + std::to_string(to));
    for (size_t row = 0; row < n; ++row) {
      const size_t from = (row + round) % n;
      text += "\ns" + std::to_string(from);
      for (size_t to = 0; to < n; ++to) {
        const bool measured = to == from + 1 || (to != from && random() % 3 == 0);
        const std::chrono::milliseconds delay(measured ? 1 + random() % 99 : 0);
        given[from * n + to] = delay;
        text += separator + std::to_string(delay.count());
      }
    }
    ASSERT_EQ(ParseMatrix(text).one_way, Completed(given, n)) << text;
  }
}

TEST(LatencyMatrixTest, DamagedTextIsReadOrRefused) {
  constexpr std::string_view kSlips = ",;\t \n\"#.-e0A";
  std::mt19937 random(2);
  for (int i = 0; i < 10'000; ++i) {
    std::string text = i % 2 == 0 ? "T\n,A,B\nA,0,1.5\nB,2,0" : "0 1\n2 0";
    while (random() % 4 != 0) text[random() % text.size()] = kSlips[random() % kSlips.size()];
    LatencyMatrix matrix;
    const std::string outcome = RefusalOf([&] { matrix = ParseMatrix(text); });
    ASSERT_TRUE(outcome.starts_with("m.csv:") || matrix.sites() > 0) << text;
    ASSERT_EQ(matrix.one_way.size(), matrix.sites() * matrix.sites()) << text;
  }
}

class PublicMatrixTest : public ::testing::Test {
 protected:
  void SetUp() override {
    const char* data = std::getenv("MANYWAYS_DATA");
    if (data == nullptr || *data == '\0') GTEST_SKIP() << "MANYWAYS_DATA is not set";
    folder_ = std::string(data) + "/latency/";
  }

  LatencyMatrix Load(const std::string& name, const ReadOptions& options) {
    return MatrixOf(ParseNetwork(ReadTextFile(folder_ + name), name, options));
  }

  std::string folder_;
};

TEST_F(PublicMatrixTest, PlanetLab) {
  const LatencyMatrix matrix = Load("PlanetLabData_1", {.round_trip = true});
  ASSERT_EQ(matrix.sites(), 490);
  EXPECT_EQ(matrix.one_way[3], 60'710us);
  EXPECT_THAT(matrix.warnings, IsEmpty());
}

TEST_F(PublicMatrixTest, Seattle) {
  const LatencyMatrix matrix = Load("SeattleData_1", {.unit = 1s, .round_trip = true});
  ASSERT_EQ(matrix.sites(), 99);
  EXPECT_EQ(matrix.one_way[1], 85ms);
  EXPECT_EQ(matrix.one_way[99], 60ms);
  EXPECT_THAT(matrix.warnings, ElementsAre("SeattleData_1: 65 unmeasured entries were filled: 21 from the reverse "
                                           "direction, 44 from the shortest path"));
}

TEST_F(PublicMatrixTest, Aws) {
  const LatencyMatrix matrix = Load("aws-latencies.csv", {});
  ASSERT_EQ(matrix.sites(), 13);
  EXPECT_EQ(matrix.labels[3], "London");
  EXPECT_EQ(matrix.labels[8], "Tokyo");
  EXPECT_EQ(matrix.one_way[3 * 13 + 8], 104ms);
}

}  // namespace
}  // namespace manyways
