#include <algorithm>
#include <utility>

#include "formats/networks/field_values.h"
#include "formats/networks/network_builder.h"
#include "formats/networks/readers.h"
#include "formats/networks/sections.h"

namespace manyways {
namespace {

// "T:0.1" is router 1 of transit domain 0, and "S:0.1/2.3" is router 3 of its stub domain 2.
void AddVertex(const TableRow& row, NetworkBuilder& graph) {
  const std::string& name = row.cells[1];
  Site site{.id = row.cells[0], .label = name, .transit = name.starts_with("T:")};
  if (site.transit || name.starts_with("S:")) site.domain = graph.DomainOf(name.substr(0, name.rfind('.')));
  graph.AddSite(std::move(site), row.line);
}

// GT-ITM occasionally lists two edges between the same pair of vertices. They become one link with the shorter length.
void MergeRepeats(std::vector<ListedLink>& links, NetworkInput& input) {
  std::vector<std::pair<std::pair<uint32_t, uint32_t>, ListedLink*>> by_ends;
  by_ends.reserve(links.size());
  for (ListedLink& link : links) by_ends.emplace_back(std::minmax(link.from, link.to), &link);
  std::ranges::sort(by_ends);
  for (size_t i = by_ends.size(); i-- > 1;) {
    if (by_ends[i].first != by_ends[i - 1].first) continue;
    ListedLink& earlier = *by_ends[i - 1].second;
    ListedLink& later = *by_ends[i].second;
    if (later.delay && (!earlier.delay || later.delay < earlier.delay)) earlier.delay = later.delay;
    later.line = 0;  // Marks it for removal. Real lines are counted from 1.
  }
  if (std::erase_if(links, [](const ListedLink& link) { return link.line == 0; }) > 0)
    input.Assume("repeated edges merged");
}

}  // namespace

Topology ReadGtItm(NetworkInput& input) {
  NetworkBuilder graph(input);
  TableRow counts;
  const auto add_edge = [&](const TableRow& row) {
    const size_t line = row.line;
    graph.AddLink({line, graph.Find(row[0], line), graph.Find(row[1], line), ReadDelay(row[2], {}, line, input)});
  };
  Section preamble{"GRAPH", 2, "the numbers of vertices and edges", [&](const TableRow& row) { counts = row; }};
  Section vertices{"VERTICES", 2, "an index and a name", [&](const TableRow& row) { AddVertex(row, graph); }};
  Section edges{"EDGES", 3, "two vertices and a length", add_edge};
  ReadSections(preamble, vertices, edges, input);

  const size_t listed = graph.links().size();
  CheckCount(counts, "header", "vertices", graph.sites().size(), input);
  if (const uint64_t claimed = FirstCount(counts[1]).value_or(0); claimed > 2 * listed) {
    input.Warn(counts.line, fmt::format("the header counts {} edges, each direction apart, and the file lists {}; "
                                        "check that the file is whole",
                                        claimed, listed));
  }
  MergeRepeats(graph.links(), input);
  return std::move(graph).MakeGraph("GT-ITM", preamble.heading.line);
}

}  // namespace manyways
