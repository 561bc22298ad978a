#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/text/ascii.h"
#include "base/text/printable.h"
#include "formats/networks/delay_reader.h"
#include "formats/networks/link_list.h"
#include "formats/networks/link_qualities.h"
#include "formats/networks/measurements.h"
#include "formats/networks/readers.h"
#include "formats/networks/site_list.h"
#include "formats/tables/number_cells.h"

namespace manyways {
namespace {

using enum Field;

// A link with a typo in it can be mistaken for a title. The only sign is that the row names a known site.
void WarnOfDoubtfulTitles(const std::vector<TableRow>& titles, const SiteList& sites, Diagnostics& diagnostics) {
  for (const TableRow& title : titles) {
    if (sites.Contains(title.cells[0]) || (title.cells.size() > 1 && sites.Contains(title.cells[1]))) {
      diagnostics.Warn(title.line, "taken for a title, although it names a site; a link has two sites and a delay");
    }
  }
}

void WarnOfSimilarNames(const std::vector<Site>& sites, Diagnostics& diagnostics) {
  std::vector<std::pair<size_t, size_t>> hashes;  // Pairs of a hash and the index of its site.
  hashes.reserve(sites.size());
  for (const Site& site : sites) hashes.emplace_back(std::hash<std::string>()(Lowercase(site.id)), hashes.size());
  std::ranges::sort(hashes);
  for (size_t i = 1; i < hashes.size(); ++i) {
    const std::string& first = sites[hashes[i - 1].second].id;
    const std::string& second = sites[hashes[i].second].id;
    if (hashes[i - 1].first != hashes[i].first || Lowercase(first) != Lowercase(second)) continue;
    diagnostics.Warn(0, fmt::format("{} and {} were taken for two sites; if they are one, spell it one way",
                                    Quoted(first), Quoted(second)));
    return;
  }
}

}  // namespace

Topology ReadEdgeList(TableRows rows, const ReadOptions& options, Diagnostics& diagnostics) {
  const Columns& columns = rows.columns();
  NumberCells numbers(rows.table());
  DelayReader delays(options, diagnostics);
  SiteList list(diagnostics);
  std::vector<ListedLink> links;
  while (rows.Next()) {
    const size_t line = rows.row().line;
    CheckRoomForLink(links.size(), line, diagnostics);
    if (rows[kSource].empty() || rows[kTarget].empty()) {
      diagnostics.Fail(line, "the link lacks an end; name two sites, or remove the row");
    }
    DelayNotation notation = columns.delay_notation;
    if (!rows[kUnit].empty()) notation = {.unit = ParseTimeUnit(rows[kUnit]), .round_trip = notation.round_trip};
    if (!rows[kUnit].empty() && !notation.unit) {
      diagnostics.Fail(
          line, fmt::format("{} is no unit of time; write ns, us, ms or s, or rename the column", Quoted(rows[kUnit])));
    }
    links.push_back({.line = line,
                     .from = list.FindOrAdd(rows[kSource], line),
                     .to = list.FindOrAdd(rows[kTarget], line),
                     .delay = delays.Read(numbers, rows.row(), *columns[kDelay], notation),
                     .rate = ReadRateWithUnit(rows[kRate], line, diagnostics),
                     .directed = true});
    WarnOfIgnored(rows[kLoss], "loss", line, diagnostics);
    WarnOfIgnored(rows[kJitter], "jitter", line, diagnostics);
  }
  numbers.RefuseAmbiguity();
  WarnOfDoubtfulTitles(rows.titles(), list, diagnostics);

  std::vector<Site> sites = std::move(list).Take(rows.row().line);
  WarnOfSimilarNames(sites, diagnostics);
  if (AreMeasurements(links, columns[kSample].has_value(), options, diagnostics)) {
    return MedianDelays(std::move(links), std::move(sites), options, diagnostics);
  }
  LinkGraph graph = CompleteLinks(std::move(links), sites, diagnostics);
  return {.format = "edge list", .sites = std::move(sites), .delays = std::move(graph)};
}

}  // namespace manyways
