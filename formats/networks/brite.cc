#include <fmt/format.h>

#include <utility>

#include "base/text/decimal.h"
#include "formats/networks/delay_reader.h"
#include "formats/networks/link_list.h"
#include "formats/networks/link_qualities.h"
#include "formats/networks/readers.h"
#include "formats/networks/sections.h"
#include "formats/networks/site_list.h"

namespace manyways {
namespace {

using std::chrono::nanoseconds;

enum NodeColumn { kNodeId = 0, kSystem = 5 };
enum EdgeColumn { kFrom = 1, kTo = 2, kLength = 3, kLatency = 4, kBandwidth = 5, kDirection = 9 };

constexpr DelayNotation kMilliseconds{.unit = std::chrono::milliseconds(1)};
constexpr int64_t kMegabit = 1'000'000;

void CheckCount(const TableRow& heading, std::string_view things, size_t listed, const Diagnostics& diagnostics) {
  const std::optional<uint64_t> claimed = FirstCount(heading);
  if (!claimed || *claimed == listed) return;
  diagnostics.Fail(heading.line, fmt::format("the heading counts {} {} and the file lists {}; check that the file is "
                                             "whole, or correct the count",
                                             *claimed, things, listed));
}

// Computes a delay as BRITE does for the links that have one: the length in kilometres at the speed of light in a
// vacuum.
std::optional<nanoseconds> DelayOfLength(std::string_view length) {
  constexpr int64_t kPicosecondsPerKilometre = 3'335'641;
  const std::optional<Decimal> kilometres = ParseDecimal(length);
  if (!kilometres || kilometres->negative) return std::nullopt;
  const nanoseconds delay(Multiply(*kilometres, kPicosecondsPerKilometre).nearest / 1000);
  return delay <= kLongestLink ? std::optional(delay) : std::nullopt;
}

SiteList ReadNodes(Sections& sections, const Diagnostics& diagnostics) {
  SiteList sites(diagnostics);
  while (const TableRow* row = sections.Next(kSystem + 1, "an id, x, y, two degrees and an autonomous system")) {
    const std::string& system = row->cells[kSystem];
    sites.Add({.id = row->cells[kNodeId], .domain = system.starts_with('-') ? 0 : sites.DomainOf(system)}, row->line);
  }
  return sites;
}

std::vector<ListedLink> ReadBriteEdges(Sections& sections, const SiteList& sites, DelayReader delays,
                                       Diagnostics& diagnostics) {
  std::vector<ListedLink> links;
  while (const TableRow* row = sections.Next(kBandwidth + 1, "an id, two nodes, a length, a delay and a bandwidth")) {
    const auto& [line, cells] = *row;
    CheckRoomForLink(links.size(), line, diagnostics);
    std::optional<nanoseconds> delay = delays.Read(cells[kLatency], kMilliseconds, line);
    if (!delay) {
      delay = DelayOfLength(cells[kLength]);
      if (delay) diagnostics.Warn(line, "a link without a delay took that of light over its length in km");
    }
    links.push_back({.line = line,
                     .from = sites.Find(cells[kFrom], line),
                     .to = sites.Find(cells[kTo], line),
                     .delay = delay,
                     .rate = ReadRateInUnits(cells[kBandwidth], kMegabit, line, diagnostics),
                     .directed = cells.size() > kDirection && cells[kDirection] == "D"});
  }
  return links;
}

}  // namespace

Topology ReadBrite(std::string_view text, const ReadOptions& options, Diagnostics& diagnostics) {
  Sections sections(text, diagnostics);
  sections.SkipTo("Topology:");
  const TableRow nodes = sections.SkipTo("Nodes");
  SiteList list = ReadNodes(sections, diagnostics);
  const TableRow edges = sections.Enter("Edges");
  CheckCount(nodes, "nodes", list.size(), diagnostics);
  std::vector<ListedLink> links =
      ReadBriteEdges(sections, list, DelayReader({.round_trip = options.round_trip}, diagnostics), diagnostics);
  sections.ExpectEnd();
  CheckCount(edges, "edges", links.size(), diagnostics);

  std::vector<Site> sites = std::move(list).Take(nodes.line);
  LinkGraph graph = CompleteLinks(std::move(links), sites, diagnostics);
  return {.format = "BRITE", .sites = std::move(sites), .delays = std::move(graph)};
}

}  // namespace manyways
