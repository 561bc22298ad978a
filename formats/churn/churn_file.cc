#include "formats/churn/churn_file.h"

#include <algorithm>

#include "base/text/ascii.h"
#include "formats/churn/event_collector.h"
#include "formats/tables/number_cells.h"

namespace manyways {
namespace {

constexpr size_t kRowsSearchedForHeader = 21;

bool IsJson(std::string_view text) {
  text = TrimBlanks(text);
  // JSON has no comments, but people write them anyway. The JSON reader has the better error message for that.
  if (text.starts_with("//")) text = TrimBlanks(text.substr(std::min(text.find('\n'), text.size())));
  if (!text.starts_with('[')) return text.starts_with('{');
  // A leading '[' may also begin the title of a table.
  text = TrimBlanks(text.substr(1));
  return text.empty() || !IsLetter(text[0]);
}

// Returns the text of a time cell. A number with a decimal comma or grouped thousands is spelt plainly.
std::string TimeCell(const TableRow& row, size_t column, NumberCells& numbers) {
  std::string cell = row.cells[column];
  if (IsWord(cell)) return cell;
  const std::optional<Decimal> number = numbers.Read(row, column);
  if (!number) return "";
  if (const auto plain = ParseDecimal(cell); plain && plain->exponent == number->exponent) return cell;
  return fmt::format("{}{}e{}", number->negative ? "-" : "", number->digits, number->exponent);
}

// `table` is positioned at the row after the header.
void VisitRows(TableReader table, const TableRow& header, const ChurnLayout& layout, const ChurnRowVisitor& visit) {
  NumberCells numbers(table);
  for (TableRow row; table.Next(row);) {
    // Skip repeats of the header, which occur when files have been concatenated.
    if (row.cells == header.cells) continue;
    if (row.Filled() > header.Filled()) {
      table.Fail(row.line, "the row has {} cells, but the header has {}; quote a cell that holds the separator",
                 row.Filled(), header.Filled());
    }
    ChurnRow picked{.line = row.line};
    for (const ChurnField field : kChurnFields) {
      const std::optional<size_t> column = layout.columns[field];
      if (!column || row[*column].empty()) continue;
      const bool is_time = field != kNodeField && field != kEventField;
      picked.cells[field] = is_time ? TimeCell(row, *column, numbers) : row.cells[*column];
    }
    visit(picked);
  }
  numbers.RefuseAmbiguity();
}

}  // namespace

Availability ParseChurnTable(std::string_view text, std::string_view file, const ChurnFileOptions& options) {
  // Each separator is tried until one yields a valid header. The data rows are a poor guide to the separator, because
  // timestamps contain blanks and remarks may contain any punctuation.
  for (const char separator : {',', ';', '\t', '|', TableReader::kBlanks}) {
    TableReader table(text, file, separator);
    TableRow header;
    for (size_t row = 0; row < kRowsSearchedForHeader && table.Next(header); ++row) {
      const std::optional<ChurnLayout> layout = FindChurnLayout(header, options, table);
      if (!layout) continue;
      return CollectEvents([&](const ChurnRowVisitor& visit) { VisitRows(table, header, *layout, visit); }, *layout,
                           table);
    }
  }
  TableReader table = OpenTable(text, file);
  const std::vector<TableRow> top = table.Take(kRowsSearchedForHeader);
  if (top.empty()) table.Fail(1, "there are no events; add a header such as node,time,event and a row for each");
  RefuseMissingColumn(std::ranges::max(top, {}, &TableRow::Filled), options, table);
}

Availability ParseChurnFile(std::string_view text, std::string_view file, const ChurnFileOptions& options) {
  return IsJson(text) ? ParseChurnJson(text, file, options) : ParseChurnTable(text, file, options);
}

}  // namespace manyways
