#include <algorithm>
#include <utility>

#include "base/text/ascii.h"
#include "formats/networks/field_values.h"
#include "formats/networks/network_builder.h"
#include "formats/networks/readers.h"
#include "formats/networks/sections.h"

namespace manyways {
namespace {

bool IsTwoCounts(const TableRow& row) { return row.cells.size() == 2 && std::ranges::all_of(row.cells, IsWholeNumber); }

}  // namespace

bool LooksLikeInet(std::string_view text) try {
  TableReader table(text, "", TableReader::kBlanks);
  TableRow row;
  if (!table.Next(row) || !IsTwoCounts(row)) return false;
  const uint64_t nodes = *FirstCount(row[0]);
  for (uint64_t node = 0; node < nodes; ++node) {
    if (!table.Next(row) || row.cells.size() != 3 || row.cells[0] != std::to_string(node)) return false;
  }
  return nodes > 1 && table.Next(row);
} catch (const InputError&) {
  return false;
}

Topology ReadInet(NetworkInput& input) {
  TableReader table(input.text, input.name(), TableReader::kBlanks);
  TableRow counts{.line = 1, .cells = {}};
  if (!table.Next(counts) || !IsTwoCounts(counts))
    input.Fail(counts.line, "Inet's format begins with the numbers of nodes and of links");
  const uint64_t node_count = *FirstCount(counts[0]);
  const uint64_t link_count = *FirstCount(counts[1]);

  NetworkBuilder graph(input);
  for (TableRow row; table.Next(row);) {
    if (row.cells.size() != 3)
      input.Fail(row.line,
                 "the row does not have three cells; give a node's id, x and y, or a link's two ids and weight");
    if (graph.sites().size() < node_count) {
      graph.AddSite({.id = row.cells[0]}, row.line);
      continue;
    }
    const auto& [line, cells] = row;
    graph.AddLink({line, graph.Find(cells[0], line), graph.Find(cells[1], line), ReadDelay(cells[2], {}, line, input)});
  }
  if (graph.sites().size() != node_count || graph.links().size() != link_count) {
    input.Fail(counts.line,
               "the header counts {} nodes and {} links, and the file lists {} and {}; check that the file is whole",
               node_count, link_count, graph.sites().size(), graph.links().size());
  }
  input.Assume("weights taken for delays");
  return std::move(graph).MakeGraph("Inet", counts.line);
}

}  // namespace manyways
