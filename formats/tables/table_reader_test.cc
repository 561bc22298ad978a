#include "formats/tables/table_reader.h"

#include <gtest/gtest.h>

#include "base/refusal.h"

namespace manyways {
namespace {

// Each row as "line[cell][cell] ".
std::string Split(std::string_view text) {
  TableReader table = OpenTable(text, "t.csv");
  std::string shown;
  for (TableRow row; table.Next(row); shown += ' ') {
    shown += std::to_string(row.line);
    for (const std::string& cell : row.cells) shown += "[" + cell + "]";
  }
  return shown;
}

TEST(TableReaderTest, FindsTheSeparator) {
  EXPECT_EQ(Split(" a   1 \nb 2\t3 4"), "1[a][1] 2[b][2][3][4] ");
  EXPECT_EQ(Split("New York\t\t1,5"), "1[New York][][1,5] ");
  EXPECT_EQ(Split("Site 1 2 , 1\u00a0,"), "1[Site 1 2][1][] ");
  EXPECT_EQ(Split("1,\t2"), "1[1][2] ");
  EXPECT_EQ(Split("1,5;2"), "1[1,5][2] ");
  EXPECT_EQ(Split("Perth,+Australia 1,5 2"), "1[Perth,+Australia][1,5][2] ");
}

TEST(TableReaderTest, ATitleDoesNotDecideTheSeparator) {
  EXPECT_EQ(Split("Delays; ms\n1,2"), "1[Delays; ms] 2[1][2] ");
}

TEST(TableReaderTest, QuotesProtectSeparators) {
  EXPECT_EQ(Split(R"("a;b,c", "say ""hi""" ,"",5")"), R"(1[a;b,c][say "hi"][][5"] )");
  EXPECT_EQ(Split(R"("New York" 1)"), "1[New York][1] ");
}

TEST(TableReaderTest, AQuotedCellMayHaveSeveralLines) {
  EXPECT_EQ(Split("\"a\nb\",1\nc,2"), "1[a\nb][1] 3[c][2] ");
  EXPECT_EQ(Split("\"Ping\" survey\n\"a\",1"), "1[Ping\" survey] 2[a][1] ");
}

TEST(TableReaderTest, BlanksInsideCellsDoNotDecideTheSeparator) {
  EXPECT_EQ(Split("a,2025-03-04 10:00:05,1"), "1[a][2025-03-04 10:00:05][1] ");
  EXPECT_EQ(Split("May 2024\nSite 1\tSite 2\t5\nSite 2\tSite 3\t6"),
            "1[May 2024] 2[Site 1][Site 2][5] 3[Site 2][Site 3][6] ");
}

TEST(TableReaderTest, SkipsCommentsAndEmptyRowsButCountsTheirLines) {
  EXPECT_EQ(Split("# a; b\n\n#,A\n,,\n  # c\n1,2\n"), "3[#][A] 6[1][2] ");
}

TEST(TableReaderTest, RefusesOpenQuotesAndEndlessRows) {
  EXPECT_EQ(RefusalOf([] { Split("1,2\n\"a,3\n4,5"); }), "t.csv:2: a quote is not closed; close or remove it");
  EXPECT_EQ(RefusalOf([] { Split(std::string(kMaxTableColumns, ',')); }),
            "t.csv:1: the row has more than 16384 cells, the limit for a table");
}

}  // namespace
}  // namespace manyways
