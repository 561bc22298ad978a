#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/errors.h"
#include "formats/networks/delay_reader.h"
#include "formats/networks/link_list.h"
#include "formats/networks/readers.h"
#include "formats/networks/sections.h"
#include "formats/networks/site_list.h"

namespace manyways {
namespace {

bool IsTwoCounts(const TableRow& row) { return row.cells.size() == 2 && std::ranges::all_of(row.cells, IsWhole); }

}  // namespace

bool LooksLikeInet(std::string_view text) try {
  TableReader table(text, "", TableReader::kBlanks);
  TableRow row;
  if (!table.Next(row) || !IsTwoCounts(row)) return false;
  const uint64_t nodes = *FirstCount(row);
  for (uint64_t node = 0; node < nodes; ++node) {
    if (!table.Next(row) || row.cells.size() != 3 || row.cells[0] != std::to_string(node)) return false;
  }
  return nodes > 1 && table.Next(row);
} catch (const InputError&) {
  return false;
}

Topology ReadInet(std::string_view text, const ReadOptions& options, Diagnostics& diagnostics) {
  TableReader table(text, diagnostics.file(), TableReader::kBlanks);
  TableRow counts{.line = 1, .cells = {}};
  if (!table.Next(counts) || !IsTwoCounts(counts))
    diagnostics.Fail(counts.line, "Inet's format begins with the numbers of nodes and of links");
  const uint64_t node_count = *FirstCount(counts);
  const uint64_t link_count = *FirstCount(counts, 1);

  SiteList list(diagnostics);
  DelayReader delays(options, diagnostics);
  std::vector<ListedLink> links;
  for (TableRow row; table.Next(row);) {
    if (row.cells.size() != 3)
      diagnostics.Fail(row.line,
                       "the row does not have three cells; give a node's id, x and y, or a link's two ids and weight");
    if (list.size() < node_count) {
      list.Add({.id = row.cells[0]}, row.line);
      continue;
    }
    CheckRoomForLink(links.size(), row.line, diagnostics);
    links.push_back({.line = row.line,
                     .from = list.Find(row.cells[0], row.line),
                     .to = list.Find(row.cells[1], row.line),
                     .delay = delays.Read(row.cells[2], {}, row.line)});
  }
  if (list.size() != node_count || links.size() != link_count) {
    diagnostics.Fail(
        counts.line,
        fmt::format(
            "the header counts {} nodes and {} links, and the file lists {} and {}; check that the file is whole",
            node_count, link_count, list.size(), links.size()));
  }
  diagnostics.Assume("weights taken for delays");
  std::vector<Site> sites = std::move(list).Take(counts.line);
  LinkGraph graph = CompleteLinks(std::move(links), sites, diagnostics);
  return {.format = "Inet", .sites = std::move(sites), .delays = std::move(graph)};
}

}  // namespace manyways
