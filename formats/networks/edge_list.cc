#include <unordered_map>
#include <utility>

#include "base/text/ascii.h"
#include "formats/networks/field_values.h"
#include "formats/networks/measurements.h"
#include "formats/networks/network_builder.h"
#include "formats/networks/readers.h"

namespace manyways {
namespace {

using enum Field;

// A link with a typo in it can be mistaken for a title. The only sign is that the row names a known site.
void WarnOfDoubtfulTitles(const std::vector<TableRow>& titles, const NetworkBuilder& graph, NetworkInput& input) {
  for (const TableRow& title : titles) {
    if (!graph.Contains(title[0]) && !graph.Contains(title[1])) continue;
    input.Warn(title.line, "taken for a title, although it names a site; a link has two sites and a delay");
  }
}

void WarnOfSimilarNames(const NetworkBuilder& graph, NetworkInput& input) {
  std::unordered_map<std::string, std::string_view> spellings;  // Of the names that have capitals, by their lower case.
  for (const Site& site : graph.sites()) {
    const std::string lower = Lowercase(site.id);
    if (lower == site.id) continue;
    const std::string_view other = graph.Contains(lower) ? lower : spellings.emplace(lower, site.id).first->second;
    if (other == site.id) continue;
    input.Warn(0, fmt::format("{} and {} were taken for two sites; if they are one, spell it one way", Quoted(other),
                              Quoted(site.id)));
    return;
  }
}

}  // namespace

Topology ReadEdgeList(NetworkTable& table, NetworkInput& input) {
  NetworkBuilder graph(input);
  while (table.Next()) {
    const size_t line = table.row.line;
    if (table[kSource].empty() || table[kTarget].empty()) {
      input.Fail(line, "the link lacks an end; name two sites, or remove the row");
    }
    DelayNotation notation = table.notation;
    if (!table[kUnit].empty()) notation = {.unit = ParseDelayUnit(table[kUnit]), .round_trip = notation.round_trip};
    if (!table[kUnit].empty() && !notation.unit) {
      input.Fail(line, "{} is no unit of time; write ns, us, ms or s, or rename the column", Quoted(table[kUnit]));
    }
    graph.AddLink({.line = line,
                   .from = graph.FindOrAdd(table[kSource], line),
                   .to = graph.FindOrAdd(table[kTarget], line),
                   .delay = ReadDelay(table.numbers, table.row, *table.columns[kDelay], notation, input),
                   .rate = ReadRateWithUnit(table[kRate], line, input),
                   .directed = true});
    WarnOfIgnored(table[kLoss], "loss", line, input);
    WarnOfIgnored(table[kJitter], "jitter", line, input);
  }
  WarnOfDoubtfulTitles(table.titles, graph, input);
  WarnOfSimilarNames(graph, input);
  if (!AreMeasurements(graph.links(), table.columns[kSample].has_value(), input)) {
    return std::move(graph).MakeGraph("edge list", table.row.line);
  }
  return MedianDelays(std::move(graph.links()), graph.TakeSites(table.row.line), input);
}

}  // namespace manyways
