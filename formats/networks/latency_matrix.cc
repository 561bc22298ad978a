#include "formats/networks/latency_matrix.h"

#include <utility>

#include "formats/networks/delay_reader.h"
#include "formats/networks/matrix_layout.h"
#include "formats/tables/number_cells.h"

namespace manyways {

Topology ReadLatencyMatrix(TableReader table, const ReadOptions& options, Diagnostics& diagnostics) {
  const MatrixLayout layout = FindMatrixLayout(table, kMaxMatrixSites, diagnostics);
  std::vector<Site> sites;
  for (const std::string& label : layout.labels) {
    const std::string id = std::to_string(sites.size());
    sites.push_back({.id = id, .label = label == id ? "" : label});
  }
  TableRow row;
  for (size_t i = 0; i < layout.skipped_rows; ++i) table.Next(row);
  DelayMatrix matrix(std::move(sites), std::max<size_t>(row.line, 1), diagnostics);
  const DelayNotation notation = NotationOf(layout.captions, options, diagnostics);
  DelayReader delays(options, diagnostics);
  NumberCells numbers(table);
  for (const auto& [from, first_site, entries] : layout.rows) {
    table.Next(row);
    for (size_t i = 0; i < entries; ++i) {
      const auto delay = delays.Read(numbers, row, layout.skipped_columns + i, notation);
      matrix.Set(from, first_site + i, delay.value_or(std::chrono::nanoseconds(0)), row.line);
    }
  }
  numbers.RefuseAmbiguity();
  return std::move(matrix).Complete("latency matrix", options);
}

}  // namespace manyways
