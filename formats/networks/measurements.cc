#include "formats/networks/measurements.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <tuple>
#include <utility>

#include "formats/networks/delay_matrix.h"

namespace manyways {
namespace {

// Calls `visit` with the rows of each ordered pair that have a delay, sorted by that.
template <typename Visit>
void ForEachPair(std::vector<ListedLink> rows, const Visit& visit) {
  std::erase_if(rows, [](const ListedLink& row) { return !row.delay; });
  std::ranges::sort(rows, {}, [](const ListedLink& row) { return std::tie(row.from, row.to, row.delay, row.line); });
  for (auto first = rows.begin(); first != rows.end();) {
    const auto end = std::find_if(
        first, rows.end(), [&](const ListedLink& row) { return row.from != first->from || row.to != first->to; });
    visit(std::span(first, end));
    first = end;
  }
}

}  // namespace

bool AreMeasurements(const std::vector<ListedLink>& rows, bool has_sample_column, NetworkInput& input) {
  if (input.options.format) return input.options.format == NetworkFormat::kMeasurements;
  size_t rows_in_series = 0;  // A network seldom has three links between two sites.
  size_t line = 0;
  ForEachPair(rows, [&](std::span<const ListedLink> pair) {
    if (pair.size() < 2 || (!has_sample_column && pair.front().delay == pair.back().delay)) return;
    if (pair.size() > 2) rows_in_series += pair.size();
    if (line == 0) line = pair.back().line;
  });
  if (line == 0 || has_sample_column) return line != 0;
  constexpr std::string_view kChoice =
      "set network.format (--format) to measurements for their median, or to edges for parallel links";
  if (2 * rows_in_series > rows.size()) {
    input.Fail(line, "the same pair has many rows, which may be measurements or parallel links; {}", kChoice);
  }
  input.Warn(
      line,
      fmt::format("several rows for the same pair were taken for parallel links, of which the least delay counts; {}",
                  kChoice));
  return false;
}

Topology MedianDelays(std::vector<ListedLink> rows, std::vector<Site> sites, NetworkInput& input) {
  DelayMatrix matrix(std::move(sites), rows.back().line, input);
  for (const ListedLink& row : rows) {
    if (!row.delay) input.Warn(row.line, "a measurement without a delay was left out");
  }
  ForEachPair(std::move(rows), [&](std::span<const ListedLink> pair) {
    const auto median = (*pair[(pair.size() - 1) / 2].delay + *pair[pair.size() / 2].delay) / 2;
    matrix.Set(pair[0].from, pair[0].to, median, pair[0].line);
  });
  input.Assume("the median of each pair's measurements");
  return std::move(matrix).Complete("table of measurements");
}

}  // namespace manyways
