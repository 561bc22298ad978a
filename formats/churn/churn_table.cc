#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/text/printable.h"
#include "formats/churn/churn_file.h"
#include "formats/churn/event_collector.h"
#include "formats/churn/layout.h"
#include "formats/tables/number_cells.h"
#include "formats/tables/table_reader.h"

namespace manyways {
namespace {

constexpr int kMaxRowsAboveHeader = 20;

struct Header {
  TableReader table;  // Positioned at the row after the header.
  TableRow row;
  ChurnLayout layout;
};

[[noreturn]] void RefuseHeaderless(std::string_view text, std::string_view file, const ChurnFileOptions& options) {
  TableReader table = OpenTable(text, file);
  TableRow widest;
  TableRow row;
  for (int above = 0; above <= kMaxRowsAboveHeader && table.Next(row); ++above) {
    if (row.Filled() > widest.Filled()) widest = row;
  }
  if (widest.cells.empty())
    table.Fail(1, "there are no events; add a header such as node,time,event and a row for each");
  table.Fail(widest.line, DescribeMissingColumns(widest.cells, options));
}

// Tries each separator until one yields a valid header. The data rows are a poor guide to the separator, because
// timestamps contain blanks and remarks may contain any punctuation.
Header FindHeader(std::string_view text, std::string_view file, const ChurnFileOptions& options) {
  for (const char separator : {',', ';', '\t', '|', TableReader::kBlanks}) {
    TableReader table(text, file, separator);
    TableRow row;
    for (int above = 0; above <= kMaxRowsAboveHeader && table.Next(row); ++above) {
      const auto layout = FindChurnLayout(row.cells, options, fmt::format("{}:{}", Printable(file), row.line));
      if (layout) return {.table = table, .row = row, .layout = *layout};
    }
  }
  RefuseHeaderless(text, file, options);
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

}  // namespace

Availability ParseChurnTable(std::string_view text, std::string_view file, const ChurnFileOptions& options) {
  auto [table, header, layout] = FindHeader(text, file, options);
  NumberCells numbers(table);
  EventCollector collector(layout, options.date_order, file);
  for (TableRow row; table.Next(row);) {
    // Skip repeats of the header, which occur when files have been concatenated.
    if (row.cells == header.cells) continue;
    if (row.Filled() > header.Filled()) {
      table.Fail(row.line,
                 fmt::format("the row has {} cells, but the header has {}; quote a cell that holds the separator",
                             row.Filled(), header.Filled()));
    }
    ChurnRow picked{.line = row.line};
    for (const ChurnField field : kChurnFields) {
      const std::optional<size_t> column = layout.columns[field];
      if (!column || *column >= row.cells.size()) continue;
      const bool is_time = field != kNodeField && field != kEventField;
      picked.cells[field] = is_time ? TimeCell(row, *column, numbers) : row.cells[*column];
    }
    collector.Add(picked);
  }
  numbers.RefuseAmbiguity();
  return std::move(collector).Finish();
}

}  // namespace manyways
