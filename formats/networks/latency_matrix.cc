#include <algorithm>
#include <utility>

#include "formats/networks/delay_matrix.h"
#include "formats/networks/field_values.h"
#include "formats/networks/matrix_layout.h"
#include "formats/networks/readers.h"
#include "formats/networks/triangle.h"

namespace manyways {
namespace {

// Titles and the header must be within this many rows of the top. Only these rows are stored in full.
constexpr size_t kTopRows = 20;

// Reads through the table to find its layout. Adds its comments, its titles and its corner cell to `captions`.
MatrixLayout FindMatrixLayout(TableReader table, std::vector<Caption>& captions, NetworkInput& input) {
  std::vector<TableRow> top;
  std::vector<RowOutline> rows;
  for (TableRow row; table.Next(row); rows.emplace_back(row)) {
    if (row.Filled() > kMaxMatrixSites + 1 || rows.size() == kMaxMatrixSites + kTopRows)
      RefuseMatrixSize(row.line, input);
    if (top.size() < kTopRows) top.push_back(row);
  }
  std::optional<MatrixLayout> triangle = FindTriangle(top, rows, input);
  MatrixLayout layout = triangle ? *std::move(triangle) : FindRectangle(top, rows, table.separator(), input);
  for (const TableRow& comment : table.comments()) captions.push_back({comment.cells[0], comment.line});
  for (size_t i = 0; i < layout.skipped_rows; ++i) {
    if (i + 1 < layout.skipped_rows || layout.column_labels == 0) {
      captions.push_back({JoinedCells(top[i]), top[i].line});
    } else if (top[i].Filled() > layout.column_labels) {
      captions.push_back({top[i].cells[0], top[i].line, true});
    }
  }
  return layout;
}

}  // namespace

Topology ReadLatencyMatrix(TableReader table, NetworkInput& input) {
  std::vector<Caption> captions;
  const MatrixLayout layout = FindMatrixLayout(table, captions, input);
  std::vector<Site> sites;
  for (const std::string& label : layout.labels) {
    const std::string id = std::to_string(sites.size());
    sites.push_back({.id = id, .label = label == id ? "" : label});
  }
  TableRow row;
  for (size_t i = 0; i < layout.skipped_rows; ++i) table.Next(row);
  DelayMatrix matrix(std::move(sites), std::max<size_t>(row.line, 1), input);
  const DelayNotation notation = NotationOf(captions, input);
  NumberCells numbers(table);
  for (const auto& [from, first_site, entries] : layout.rows) {
    table.Next(row);
    for (size_t i = 0; i < entries; ++i) {
      const auto delay = ReadDelay(numbers, row, layout.skipped_columns + i, notation, input);
      matrix.Set(from, first_site + i, delay.value_or(std::chrono::nanoseconds(0)), row.line);
    }
  }
  numbers.RefuseAmbiguity();
  return std::move(matrix).Complete("latency matrix");
}

}  // namespace manyways
